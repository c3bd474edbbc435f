"""Listening tests: their design, the page that listeners get, and what the answers show."""
