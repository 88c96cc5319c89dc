"""States and their number against a parameter."""
