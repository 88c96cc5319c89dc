"""Charts of states and counts against a parameter."""
