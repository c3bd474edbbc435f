"""Making the chosen aligner and trainer, and finding the user's HTK and HTS."""
