"""MATPOWER case files, versions 1 and 2. They are parsed, never run."""
