"""Handlers for the lessons page."""
