"""Detecting a text's encoding from its bytes."""

import codecs
import re

import regex

# The encodings that detection chooses from, with their display names.
CODE_PAGES = {
    "cp1256": "Arabic and Urdu (Windows-1256)",
    "cp1252": "Western (Windows-1252)",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "cp1258": "Vietnamese (Windows-1258)",
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp1253": "Greek (Windows-1253)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp874": "Thai (Windows-874)",
    "gb18030": "Simplified Chinese (GBK)",
    "big5hkscs": "Traditional Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jis_2004": "Japanese (EUC-JP)",
    "cp949": "Korean (Windows-949)",
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 100_000
# Signs of a wrong code page: a capital, a symbol or another script inside a word, or a symbol that
# is rare in text to be spoken.
_MOJIBAKE = regex.compile(
    r"\p{Ll}(?![A-Z])\p{Lu}|[A-Za-z][\p{Arabic}\p{Cyrillic}\p{Greek}\p{Hebrew}\p{Thai}]"
    r"|(?<=\p{L})[^\x00-\x7f\p{L}\p{M}\p{Z}\p{Pd}\p{Cf}\u3000-\uffef’،…”“](?=\p{L})"
    r"|(?![\x00-\x7f£€°\u3000-\uffef])[\p{S}\p{No}]"
)
_QUOTES_AND_DASHES = set("‘’“”–—…\xa0£€".encode("cp1252"))


def unicode_encoding(data: bytes) -> str | None:
    """Return the encoding of Unicode text, even of UTF-8 with a damaged line; else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\x00")
    # Without a byte-order mark, UTF-32 and UTF-16 are recognised by their zero bytes. In UTF-16,
    # those of spaces and line ends are all at even offsets or all at odd ones.
    for encoding, top in (("utf-32-le", head[3::4]), ("utf-32-be", head[0::4])):
        if 2 * head.count(0) > len(head) > 8 and not any(top) and can_decode(data, encoding):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 10 * min(even, odd) + len(head) // 50 + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    if can_decode(data, "utf-8"):
        return "utf-8"
    runs = re.findall(rb"[\x80-\xff]+", non_ascii_lines(data))
    valid = sum(len(run) for run in runs if can_decode(run, "utf-8"))
    return "utf-8" if 2 * valid > sum(map(len, runs)) else None


def can_decode(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def non_ascii_lines(data: bytes) -> bytes:
    lines = bytearray()
    for line in data.splitlines():
        if len(lines) < _SAMPLE_BYTES and not line.isascii():
            lines += line + b"\n"
    return bytes(lines)


def likely_code_pages(data: bytes) -> list[str]:
    """Return the code pages in which all of `data` is valid, the likeliest first."""
    import chardet  # Slow to import, and seldom needed.

    sample = non_ascii_lines(data)
    results = chardet.detect_all(
        sample, ignore_threshold=True, compat_names=False, include_encodings=CODE_PAGES
    )
    detected = ((result["encoding"], result["confidence"]) for result in results)
    confidence = {codecs.lookup(name).name: value for name, value in detected if name}
    high_bytes = [byte for byte in sample if byte > 127]
    # Microsoft Word's punctuation suggests no language, and other code pages read it as letters.
    if set(high_bytes) <= _QUOTES_AND_DASHES:
        confidence["cp1252"] = 2.0

    def score(name: str) -> float:
        """The bonus for common code pages matters only if there are few non-ASCII bytes."""
        text = sample.decode(name, errors="replace")
        is_arabic = name == "cp1256" and bool(re.search("[ء-ے]{2}", text))
        bonus = 0.4 * is_arabic + 0.1 * (name == "cp1252") - len(_MOJIBAKE.findall(text))
        return confidence.get(name, 0.0) + bonus / (len(high_bytes) or 1)

    return sorted((name for name in CODE_PAGES if can_decode(data, name)), key=score, reverse=True)
