"""Sizes past which input is refused. docs/limits.md lists them."""

MAX_FILE_BYTES = 20_000_000
MAX_NODES = 20_000
MAX_EDGES = 60_000
MAX_LABEL_LENGTH = 200
MAX_FOURIER_TERMS = 32
# Keeps products of weights, injections and loads far from overflow and underflow.
MAX_MAGNITUDE = 1e15
MIN_WEIGHT = 1e-15
