"""Training of context-dependent MSD-HSMM voices."""
