"""How far each winding cell can be loaded."""
