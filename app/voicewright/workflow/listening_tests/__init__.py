"""Running listening tests: designing one, distributing it, and collecting the answers."""
