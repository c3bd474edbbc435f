"""Playing voice files with no project: documents, screen readers and the server."""
