"""Every stable state at any angle: finding them by cell, and proving that none is missing."""
