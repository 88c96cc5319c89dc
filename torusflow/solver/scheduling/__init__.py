"""Dividing a search's time and work, with or without losses."""
