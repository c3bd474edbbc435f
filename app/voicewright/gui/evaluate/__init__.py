"""The Evaluate page: listening tests."""
