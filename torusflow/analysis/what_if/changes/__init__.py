"""What one change to a network does: an outage, a stronger edge, or any other."""
