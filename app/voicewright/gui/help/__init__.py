"""The manual, read inside the studio with no network."""
