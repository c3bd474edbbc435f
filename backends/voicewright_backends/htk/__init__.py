"""Forced alignment with the user's own copy of HTK."""
