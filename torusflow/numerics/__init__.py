"""The balance equations of a whole network: their mismatch, their Jacobian and solving with it."""
