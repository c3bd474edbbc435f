"""The first screen: make, open or try a project."""
