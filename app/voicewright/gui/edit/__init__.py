"""The Edit page: correcting boundaries, and seeing what that has gained."""
