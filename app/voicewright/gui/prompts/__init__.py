"""The Prompts page: the pool of text, the script chosen from it, and its coverage."""
