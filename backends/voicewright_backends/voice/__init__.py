"""The trained HMM voice: its trees, parameter generation and files."""
