"""Following one state while the network changes."""
