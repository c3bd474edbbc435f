"""Writing ELAN's annotation format (EAF)."""

import mimetypes
import re
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from voicewright.formats.tiers import Tier
from voicewright.formats.timed.eaf import parse_eaf, time_origin_s
from voicewright.formats.timed.model import TimedTier

_TYPE = "aligned"
_SCHEMA = "{http://www.w3.org/2001/XMLSchema-instance}noNamespaceSchemaLocation"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def eaf_text(tiers: Sequence[TimedTier], audio: Path, document: str = "") -> str:
    """Return a document about `audio`, or else `document` with `tiers` added and nothing removed.

    ELAN counts in milliseconds and has no points, so a point becomes a millisecond.
    """
    root = parse_eaf(document, audio) if document else _empty_document()
    header, order = _section(root, "HEADER"), _section(root, "TIME_ORDER")
    if header.find("MEDIA_DESCRIPTOR") is None:
        kind = "audio/x-wav" if audio.suffix == ".wav" else mimetypes.guess_type(audio.name)[0]
        link = {"MEDIA_URL": f"file:///{audio.as_posix().lstrip('/')}"}
        header.insert(0, Element("MEDIA_DESCRIPTOR", link, MIME_TYPE=kind or "audio/*"))
    origin_s, names = time_origin_s(root), {tier.get("TIER_ID") for tier in root.iterfind("TIER")}
    slot_ids, ids = _new_ids(root, "TIME_SLOT_ID", "ts"), _new_ids(root, "ANNOTATION_ID", "a")
    types = {kind.get("LINGUISTIC_TYPE_ID") for kind in root.iterfind("LINGUISTIC_TYPE")}
    kind = next(name for name in _numbered(_TYPE) if name not in types)
    position = 1 + max(n for n, part in enumerate(root) if part.tag in {"TIME_ORDER", "TIER"})
    root.insert(
        position, Element("LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID=kind, TIME_ALIGNABLE="true")
    )
    slots: list[tuple[int, str]] = []
    for offset, tier in enumerate(tiers):
        plain = _NOT_IN_XML.sub("", tier.name) or "tier"
        wanted = f"aligned {plain}" if document and plain in names else plain
        names.add(name := next(name for name in _numbered(wanted) if name not in names))
        element = Element("TIER", LINGUISTIC_TYPE_REF=kind, TIER_ID=name)
        if tier.speaker:
            element.set("PARTICIPANT", _NOT_IN_XML.sub("", tier.speaker))
        for start_ms, end_ms, label in _in_milliseconds(tier, origin_s):
            slots += [(start_ms, first := next(slot_ids)), (end_ms, second := next(slot_ids))]
            ends = {"ANNOTATION_ID": next(ids), "TIME_SLOT_REF1": first, "TIME_SLOT_REF2": second}
            annotation = SubElement(SubElement(element, "ANNOTATION"), "ALIGNABLE_ANNOTATION", ends)
            SubElement(annotation, "ANNOTATION_VALUE").text = _NOT_IN_XML.sub("", label)
        root.insert(position + offset, element)
    _add_slots(order, slots)
    for last_used in header.iterfind("PROPERTY[@NAME='lastUsedAnnotationId']"):
        last_used.text = str(int(next(ids)[1:]) - 1)
    indent(root, "    ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _empty_document() -> Element:
    # The date is required. A fixed one lets an unchanged export stay the same file.
    root = Element(
        "ANNOTATION_DOCUMENT", AUTHOR="", DATE="1970-01-01T00:00:00Z", FORMAT="3.0", VERSION="3.0"
    )
    root.set(_SCHEMA, "http://www.mpi.nl/tools/elan/EAFv3.0.xsd")
    header = SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    SubElement(header, "PROPERTY", NAME="lastUsedAnnotationId")
    return root


def _section(root: Element, tag: str) -> Element:
    found = root.find(tag)
    return SubElement(root, tag) if found is None else found


def _numbered(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name} {number}" for number in count(2))


def _new_ids(root: Element, key: str, prefix: str) -> Iterator[str]:
    used = (re.fullmatch(rf"{prefix}(\d{{1,18}})", part.get(key, "")) for part in root.iter())
    last = max((int(match[1]) for match in used if match), default=0)
    return (f"{prefix}{number}" for number in count(last + 1))


def _in_milliseconds(tier: Tier, origin_s: float) -> Iterator[tuple[int, int, str]]:
    """Annotations on one tier may not overlap, and must have some length."""
    reached_ms = 0
    for start_s, end_s, label in tier.intervals:
        if label.strip() and end_s >= origin_s:
            start_ms = max(round((start_s - origin_s) * 1000), reached_ms)
            reached_ms = max(round((end_s - origin_s) * 1000), start_ms + 1)
            yield start_ms, reached_ms, label


def _add_slots(order: Element, slots: list[tuple[int, str]]) -> None:
    """Merge new slots in by their times. A slot without a time stays behind the one it followed."""
    timed, time_ms = [], 0
    for slot in order:
        value = slot.get("TIME_VALUE", "")
        time_ms = max(time_ms, int(value)) if re.fullmatch(r"\d{1,12}", value) else time_ms
        timed.append((time_ms, slot))
    timed += ((ms, Element("TIME_SLOT", TIME_SLOT_ID=id_, TIME_VALUE=str(ms))) for ms, id_ in slots)
    order[:] = [slot for _, slot in sorted(timed, key=lambda pair: pair[0])]
