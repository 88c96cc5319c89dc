"""Pictures of winding cells, of the torus and of loop-flow space."""
