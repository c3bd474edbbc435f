"""Speaking with a stored voice. Nothing here imports training, projects or Qt."""
