"""The search of a network without losses, whose blocks are independent and whose cells are convex."""
