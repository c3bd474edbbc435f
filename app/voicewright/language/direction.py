"""The direction in which a text is written."""

import unicodedata


def is_right_to_left(text: str) -> bool:
    """Use the majority of the letters, since an Urdu sentence may open with an English name."""
    kinds = [unicodedata.bidirectional(character) for character in text]
    return kinds.count("R") + kinds.count("AL") > kinds.count("L")
