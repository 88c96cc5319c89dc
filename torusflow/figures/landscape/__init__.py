"""Pictures of equilibria and of the passes between states."""
