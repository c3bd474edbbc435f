"""Recording sessions, the checks on each take, and clean-up."""
