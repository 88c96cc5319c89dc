"""Example networks."""

from torusflow.gallery.catalog import keys, load

__all__ = ["keys", "load"]
