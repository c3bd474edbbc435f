"""The pool of sentences, the script that is chosen from it, and its coverage."""
