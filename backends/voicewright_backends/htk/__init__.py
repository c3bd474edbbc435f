"""Alignment by the user's own copy of HTK."""
