"""Solutions, and the result of a search."""
