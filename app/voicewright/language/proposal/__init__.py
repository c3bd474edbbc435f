"""Proposing an alphabet, its marks and its sounds from a text in an unknown language."""
