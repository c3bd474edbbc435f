"""The guided set-up of a language, without its window."""
