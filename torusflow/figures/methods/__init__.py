"""Charts of the numerical methods at work."""
