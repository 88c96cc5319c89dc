"""Lessons: Markdown files with scenes, and questions that the solver checks."""
