"""Sizes past which input is refused. docs/limits.md lists them."""

MAX_FILE_BYTES = 20_000_000
MAX_NODES = 20_000
MAX_EDGES = 60_000
MAX_LABEL_LENGTH = 200
MAX_FOURIER_TERMS = 32
# Keeps products of weights, injections and loads far from overflow and underflow.
MAX_MAGNITUDE = 1e15
MIN_WEIGHT = 1e-15

# Files. A sheet's rows include blank ones; an adjacency matrix reaches the cells at 2,000 nodes.
MAX_ROWS = 200_000
MAX_CELLS = 4_100_000
# What the parts of an xlsx file may add up to once they are unzipped.
MAX_UNZIPPED_BYTES = 50_000_000
MAX_XML_ELEMENTS = 2_000_000
MAX_NESTING = 40
MAX_MATLAB_STATEMENTS = 10_000
MAX_MATLAB_EXPRESSION = 2_000
MAX_MATLAB_COLUMNS = 64
# Rows of node phases and edge flows in a file of solutions.
MAX_WRITTEN_ROWS = 200_000
