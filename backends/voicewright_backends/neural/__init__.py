"""A small convolutional network, trained on the CPU from the HMM voice's labels."""
