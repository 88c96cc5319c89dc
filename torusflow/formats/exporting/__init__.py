"""Networks and results as plain values and columns, for every writer."""
