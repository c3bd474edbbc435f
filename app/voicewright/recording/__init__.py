"""Sound devices, capture, checks on a take, and its clean-up."""
