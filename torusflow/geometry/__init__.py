"""Angles, cycle bases, winding and polytopes."""
