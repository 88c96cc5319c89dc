"""Networks, flow functions, errors and limits."""
