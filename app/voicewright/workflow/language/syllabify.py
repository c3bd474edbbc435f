"""From TextGrids of phones and words to syllables, stress and labels, with no audio."""

from pathlib import Path

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import distinct_stems
from voicewright.formats.labels import htk_text
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import read_textgrid, textgrid_text
from voicewright.formats.tiers import PHONES, STRESS, SYLLABLES, TONE, Interval, find_tier
from voicewright.language.alphabets import with_symbols
from voicewright.language.annotation import from_tiers, to_tiers
from voicewright.language.contexts import full_context_labels
from voicewright.language.pack import Pack
from voicewright.project.project import Project
from voicewright.workflow.runtime.output_files import OutputFolder
from voicewright.workflow.state.front_end import pack_of


def syllabify_files(project: Project, source: Path, folder: Path, decoder: Decoder) -> int:
    """Write NAME.TextGrid, mono/NAME.lab and full/NAME.lab for each TextGrid, and count them."""
    paths = [source]
    if source.is_dir():
        paths = sorted(path for path in source.iterdir() if path.suffix.lower() == ".textgrid")
    if not paths:
        raise FileError(source, "There is no TextGrid here. Choose a folder that has some.")
    if folder.resolve() == paths[0].resolve().parent:
        raise FileError(folder, "The originals would be written over. Choose another folder.")
    pack, errors = pack_of(project), []
    with OutputFolder(project, folder, decoder.warn) as output:
        for path, stem in zip(paths, distinct_stems(path.stem for path in paths), strict=True):
            try:
                _syllabify(path, pack, output, stem, decoder)
            except FileError as error:
                errors.append(error)
            except VoicewrightError as error:
                errors.append(FileError(path, str(error)))
    if len(errors) == len(paths):
        raise errors[0]
    for skipped in errors:
        decoder.warn(f"{skipped} It was skipped.")
    return len(paths) - len(errors)


def _syllabify(path: Path, pack: Pack, output: OutputFolder, stem: str, decoder: Decoder) -> None:
    tiers = read_textgrid(path, decoder)
    phones = find_tier(tiers, PHONES)
    if phones is None:
        raise FileError(path, "It has no tier of phones. Name that tier “phones” or “segment”.")
    if pack.accepts_new_phones:
        pack = with_symbols(pack, (interval.label for interval in phones.intervals))
    timed = from_tiers(tiers, pack)
    derived = to_tiers(timed, pack.pause)
    wanted = {SYLLABLES, STRESS, TONE}
    added = [t for t in derived if t.name in wanted and not find_tier(tiers, t.name)]
    # An empty tier of the same name is replaced by the new one.
    retained = [t for t in tiers if t.text() or t.name.lower() not in {a.name for a in added}]
    end_s = max(interval.end_s for tier in tiers for interval in tier.intervals)
    output.write(f"{stem}.TextGrid", textgrid_text([*retained, *added], duration_s=end_s))
    for kind, labels in (
        ("mono", timed.utterance.phones(pack.pause)),
        ("full", full_context_labels(timed.utterance, pack)),
    ):
        rows = map(Interval, timed.edges_s, timed.edges_s[1:], labels)
        output.write(f"{kind}/{stem}.lab", htk_text(r for r in rows if r.end_s > r.start_s))
