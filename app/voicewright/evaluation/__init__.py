"""Measuring how good boundaries are."""
