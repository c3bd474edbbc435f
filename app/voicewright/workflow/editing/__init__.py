"""Correcting boundaries: the edits, their history, and the work around them."""
