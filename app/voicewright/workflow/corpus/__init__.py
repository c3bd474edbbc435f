"""Importing recordings, and deciding which are used."""
