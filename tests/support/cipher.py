"""English spelling hidden behind another alphabet."""

import random
from string import ascii_lowercase

# The letters are shuffled, so that romanising them does not give the spelling back.
_ARMENIAN = "".join(random.Random(7).sample([chr(0x561 + n) for n in range(38)], 26))
_HIDING = str.maketrans(ascii_lowercase + ascii_lowercase.upper(), _ARMENIAN + _ARMENIAN.upper())


def hidden(text):
    return text.translate(_HIDING)
