"""The Build page: make the voice, and report on it."""
