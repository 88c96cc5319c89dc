"""A module for each subcommand of the command line."""
