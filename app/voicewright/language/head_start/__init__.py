"""Packs for many languages, made from CLDR and Epitran. A voice needs none of this to speak."""
