"""Discovering a language's sounds."""
