"""Pictures of solutions: the network, the phases and the loop flows."""
