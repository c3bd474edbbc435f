"""The project folder: its database, takes and voices."""
