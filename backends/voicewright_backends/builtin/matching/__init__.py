"""Finding where a long recording says its text, when the two match only roughly."""
