"""Correcting boundaries: tier edits, undo history, work lists, batches and reports."""
