"""A small network, trained on the CPU from the same labels as the HMM voice."""
