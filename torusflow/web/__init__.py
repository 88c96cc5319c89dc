"""The Dash app. Internal: only its routes are public."""
