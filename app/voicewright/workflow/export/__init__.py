"""A project's labels, corpus and models as files for other tools."""
