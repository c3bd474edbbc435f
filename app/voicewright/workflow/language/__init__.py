"""Editing a project's pack and lexicon, and discovering them from recordings."""
