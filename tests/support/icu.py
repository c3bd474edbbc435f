"""The system's ICU library, which spells numbers by CLDR's rules or by any rule text."""

import ctypes
import ctypes.util
import re
import unicodedata
from functools import cache

_SPELLOUT, _RULE_BASED = 5, 9
LIBRARY = ctypes.util.find_library("icui18n")


@cache
def _function(name, result):
    function = getattr(ctypes.CDLL(LIBRARY), f"{name}_{LIBRARY.rpartition('.so.')[2]}")
    function.restype = result
    return function


def speller(language="en", rules=""):
    """Return a function from a number to its words, as a linguist would type them."""
    status, pattern = ctypes.c_int(), rules.encode("utf-16-le")
    style = _RULE_BASED if rules else _SPELLOUT
    arguments = style, pattern, len(pattern) // 2, language.encode(), None, ctypes.byref(status)
    handle = ctypes.c_void_p(_function("unum_open", ctypes.c_void_p)(*arguments))
    assert status.value <= 0, f"ICU refused the rules with error {status.value}"
    buffer = ctypes.create_string_buffer(4000)

    def spell(number):
        status = ctypes.c_int()
        length = _function("unum_formatInt64", ctypes.c_int)(
            handle, ctypes.c_int64(number), buffer, 2000, None, ctypes.byref(status)
        )
        text = buffer.raw[: 2 * length].decode("utf-16-le")
        return " ".join(unicodedata.normalize("NFC", re.sub("[\xad\u200b]", "", text)).split())

    return spell
