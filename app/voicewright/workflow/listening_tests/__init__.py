"""Running listening tests: designing one, giving it out, and taking the answers in."""
