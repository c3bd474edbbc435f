"""A build: labels, held-out sentences, the HMM and neural voices, and their scores."""
