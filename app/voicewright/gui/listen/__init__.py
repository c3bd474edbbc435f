"""The Listen page: type, hear and save."""
