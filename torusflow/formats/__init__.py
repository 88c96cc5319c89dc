"""A module for each file format, behind `read` and `write`."""
