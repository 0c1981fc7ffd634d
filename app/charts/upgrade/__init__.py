"""Charts of a hydro upgrade."""
