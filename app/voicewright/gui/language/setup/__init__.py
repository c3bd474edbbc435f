"""The guided set-up of a language."""
