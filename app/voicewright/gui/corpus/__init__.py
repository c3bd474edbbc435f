"""The Corpus page: import recordings, look through them and hear them."""
