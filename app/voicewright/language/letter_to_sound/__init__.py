"""Guessing pronunciations with a joint-multigram model (Bisani and Ney 2008)."""
