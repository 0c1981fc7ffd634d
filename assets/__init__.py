"""Private: presets, shipped prices, theme and report templates."""
