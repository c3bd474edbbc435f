"""Measuring the quality of alignments and voices."""
