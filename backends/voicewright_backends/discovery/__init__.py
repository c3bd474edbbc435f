"""Pronunciation discovery: a lexicon from recordings and their text, with no language pack."""
