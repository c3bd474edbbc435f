"""How often a list's code page is guessed right, on the system's own translated messages."""

import gettext
import random
import re
from contextlib import suppress
from pathlib import Path

from voicewright.formats.code_pages import likely_code_pages

ENCODINGS = {
    "cp1256": "ar fa ur", "cp1252": "fr de es pt sv it", "mac-roman": "fr de", "cp850": "fr de",
    "cp1250": "pl cs hu", "cp1254": "tr", "cp1257": "lt", "cp1251": "ru uk", "koi8-r": "ru",
    "cp1253": "el", "cp1255": "he", "cp874": "th", "gbk": "zh_CN", "big5": "zh_TW", "cp932": "ja",
    "euc_jp": "ja", "cp949": "ko",
}  # fmt: skip
LISTS = 20


def messages(language, encoding):
    found = set()
    for path in sorted(Path("/usr/share/locale", language, "LC_MESSAGES").glob("*.mo"))[-14:]:
        with path.open("rb") as file, suppress(OSError, ValueError, IndexError):
            found.update(gettext.GNUTranslations(file)._catalog.values())
    plain = (
        t for t in found if not t.isascii() and 6 < len(t) < 90 and not re.search("[%\n_<]", t)
    )
    return sorted(
        text for text in plain if text.encode(encoding, "ignore").decode(encoding) == text
    )


def main():
    chance, results = random.Random(7), {1: [], 4: [], 30: []}
    for encoding, languages in ENCODINGS.items():
        for texts in filter(None, (messages(code, encoding) for code in languages.split())):
            for length, right in results.items():
                for _ in range(LISTS):
                    text = "".join(f"a{n}|{chance.choice(texts)}\n" for n in range(length))
                    data = text.encode(encoding)
                    right.append(data.decode(likely_code_pages(data)[0]) == text)
    for length, right in results.items():
        print(f"{length:2} lines: {sum(right)} of {len(right)} read as they were written")


if __name__ == "__main__":
    main()
