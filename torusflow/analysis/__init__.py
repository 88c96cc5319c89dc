"""Questions that take many solves: capacity, outages, dynamics and the like."""
