"""The aligner and the trainer that need no outside program."""
