"""Finding phones and pronunciations from audio and its text alone."""
