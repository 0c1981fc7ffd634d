"""Charts of a market screening."""
