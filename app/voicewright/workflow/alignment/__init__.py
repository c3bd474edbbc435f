"""Forced alignment of a project's recordings, and refining it from corrections."""
