"""A project's voices: comparing, importing and exporting them, and speaking a list."""
