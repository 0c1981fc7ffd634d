"""Charts of what a plant earned on past prices, and of how it ran."""
