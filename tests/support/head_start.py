"""Reading text with a head-start pack, with no project."""

from functools import cache

from support.reading import front_end as front_end_with
from voicewright.language.head_start.packs import head_start_pack
from voicewright.language.pack import pack_text

NUMBERS = (*range(130), 200, 345, 999, 1000, 1001, 2019, 21_345, 654_321, 1_500_000, 123_456_789)


@cache
def pack_of(code):
    return pack_text(head_start_pack(code))


def front_end(code):
    return front_end_with("", pack_of(code))


def reads_numbers(code):
    """Whether each of `NUMBERS` is said, and no two with the same words."""
    readings = [front_end(code).read(str(number)) for number in NUMBERS]
    said = {" ".join(word.text for word in reading.words) for reading in readings}
    return len(said) == len(NUMBERS) and not any(reading.unreadable for reading in readings)


def lossy_lines(code, lines):
    """Return the lines in which a word, a number or a sign is left out."""
    return [line for line in lines if front_end(code).read(line).unreadable]
