"""What every import shares: the draft, the rules for nodes and edges, units, notes and doubts."""
