"""One winding cell, the search over all of them, and their results."""
