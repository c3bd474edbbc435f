"""Timed text: transcripts whose annotations say where in a recording each part is spoken."""
