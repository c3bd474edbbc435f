"""Forced alignment with monophone HMMs trained on the corpus itself."""
