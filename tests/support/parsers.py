"""Every parser of ours that meets other people's files, with sound files for it to be fuzzed on."""

import io
import random
import shutil
import struct
import zipfile
from importlib import resources

import numpy as np
import openpyxl
import soundfile

from support.audio_files import ENCODINGS, amr_bytes, encoded, unfinished_wav
from support.corpus_parsers import corpus_targets
from support.format_1 import unpacked
from support.fuzzing import Target
from support.lexicons import FESTIVAL, LIFT, TOOLBOX
from support.listening import stored_design, write_answers
from support.speech import burst
from voicewright.errors import DamagedError
from voicewright.evaluation.listening_tests.wording import default_wording, phrases
from voicewright.formats.audio import read_audio
from voicewright.formats.labels import read_labels
from voicewright.formats.lexicons import read_lexicon
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import read_textgrid, write_textgrid
from voicewright.formats.transcripts import read_named_lines, read_transcripts
from voicewright.language.entries import file_entries
from voicewright.language.front_end import FrontEnd
from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import load_pack
from voicewright.language.pronouncer import Pronouncer
from voicewright.project.project import Project
from voicewright.prompts.templates import expand
from voicewright.prompts.unpredictable import shipped_frames, unpredictable_sentences
from voicewright.workflow.alignment.aligner_file import read_source_aligner
from voicewright.workflow.corpus.audio_facts import examine_audio
from voicewright.workflow.listening_tests.administer import merge_files
from voicewright.workflow.recovery import repair
from voicewright.workflow.state.borrowed_models import borrowing_of
from voicewright.workflow.state.status import project_status
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.voices.archive import export_voice
from voicewright.workflow.voices.importing import import_voice

_TEXT = "Dr. Lee's 21st café, at 3:30? عَلَّمَ ۱۲ किताब। ٹھیک ہے"


def _encoded(samples):
    return {
        name: text if isinstance(text, bytes) else text.encode() for name, text in samples.items()
    }


def _workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def _document():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        text = '<?xml version="1.0" encoding="UTF-8"?><d><p><t>One. Two</t><br/></p></d>'
        archive.writestr("word/document.xml", text)
    return file.getvalue()


def _lists():
    return _encoded(
        {
            "festival": '( a1 "One, \\"two\\"." )\n( a2 "Three" )\n',
            "bars.txt": "a1|One 2|One two\na2|Three|Three\n",
            "colons.txt": "; a remark\na1: One.\nC:\\wav\\a2.wav: Two\n".encode("utf-16"),
            "table.csv": 'sep=;\nTitle\nid;text;note\na1;"One;\ntwo";x\na2;Café;y\n'.encode(
                "cp1252"
            ),
            "table.tsv": "a1\tیہ کتاب\tA book\na2\tگھر\tHome\n",
            "typed.csv": 'a1,One, two.\n"a2" "Three"\n',
            "book.xlsx": _workbook(["Title"], ["name", "text"], ["a1", "One"], [2, 3.5]),
        }
    )


def _lexicons():
    return _encoded(
        {
            "cmu.dict": ";;; remark\nREAD  R IY1 D\nREAD(2)  R EH1 D # past\n",
            "htk.dict": "read [READ] 0.6 r iy d sp\n\\'em ax m\n",
            "ipa.csv": "word,ipa\ncat,/ˈkæt/\nchair,t͡ʃ ɛ ɹ\n",
            "book.xlsx": _workbook(["word", "phones"], ["cat", "k ae t"]),
            "words.lift": LIFT,
            "toolbox.db": TOOLBOX,
            "festival.scm": FESTIVAL,
            "mfa.dict": "cat\t0.9\t0.1\t1.0\t1.0\tk ae t\nat\tae t\n",
            "tones.tsv": "ba\t/báꜜtá/, /ˈbǎ/\nman\tm a n ˧˥\nhao\th ao3\n",
        }
    )


def _labels():
    def string(text):
        return struct.pack(">H", len(text)) + text

    span = struct.pack(">dd", 0, 1)
    tier = b"\x0cIntervalTier" + string(b"phones") + span + struct.pack(">I", 1) + span
    head = 'File type = "ooTextFile"\nObject class = "TextGrid"\n0 1 <exists> 2\n'
    return _encoded(
        {
            "htk.lab": "0 2500000 pau\n2500000 5000000 x^x-aa+t=x@1_2[2]\n///\n",
            "all.mlf": '#!MLF!#\n"*/a1.lab"\n0 2500000 aa\n.\n"*/a2.lab"\nt\naa\n.\n',
            "festival.lab": "separator ;\n#\n0.25 125 pau\n0.5 125 aa\n",
            "timit.phn": "0 4000 h#\n4000 8000 aa\n",
            "short.TextGrid": head + '"IntervalTier" "phones" 0 1 2\n0 0.5 "a""b"\n0.5 1 ""\n'
            '"TextTier" "tones" 0 1 1\n0.5 "H*"\n',
            "chronological.TextGrid": '"Praat chronological TextGrid text file"\n0 1 ! Time\n1\n'
            '"IntervalTier" "phones" 0 1\n1 0 1 "a"\n',
            "binary.TextGrid": b"ooBinaryFile\x08TextGrid" + span + b"\x01\0\0\0\x01" + tier
            + string(b"a"),
        }
    )  # fmt: skip


def _audio():
    samples = {"a.g722": bytes(range(256)) * 8}
    for name, kind in {"a.wav": "WAV", "a.flac": "FLAC", "a.sph": "NIST", "a.ogg": "OGG"}.items():
        file = io.BytesIO()
        soundfile.write(file, np.column_stack([burst()[3000:6000]] * 2), 16000, format=kind)
        samples[name] = file.getvalue()
    samples["unfinished.wav"] = unfinished_wav(samples["a.wav"])
    samples["chained.ogg"] = samples["a.ogg"] * 2
    return samples


def _phone_audio():
    sound = burst()[3000:9000]
    samples = {name: encoded(sound, 16000, name) for name in ENCODINGS}
    return samples | {"joined.mp3": samples["a.mp3"] * 2, "a.amr": amr_bytes(20)}


def _shipped(folder, *names):
    files = resources.files("voicewright_resources") / folder
    return {name: (files / name).read_bytes() for name in names}


def _use_labels(path):
    read_labels(path, Decoder())
    if path.suffix == ".TextGrid":
        write_textgrid(path.with_name("again"), read_textgrid(path, Decoder()), duration_s=1)


def _use_audio(path):
    examine_audio(path)
    read_audio(path)


def _read_aloud(pack, text, folder):
    front_end = FrontEnd(Pronouncer(pack, Lexicon(), Lexicon(), models=folder))
    list(front_end.sentences(front_end.read(text)))


def _use_text(path):
    for code in ("en", "ur", "ar", "ml"):
        _read_aloud(load_pack(code), Decoder().read(path)[:3000], path.parent)


def _use_database(path):
    """It opens, or says that it is damaged and can then be mended."""
    try:
        with Project(path.parent) as project:
            project_status(project)
            project.database.verify(thorough=True)
    except DamagedError:
        repair(path.parent)
        for kept in path.parent.glob("backups/*before-mend*"):
            kept.unlink()
        try:
            with Project(path.parent) as project:
                project_status(project)
                project.database.verify(thorough=True)
        except DamagedError as error:
            raise AssertionError(f"still damaged: {error.cause}") from error


def _use_voice(path):
    with Project(path.parents[2]) as project:
        speech = Synthesiser(project.voices.find(path.parent.name)).say("Enter a blick.")
    assert np.isfinite(speech.samples).all()


def _use_archive(path):
    with Project(path.parent / "project") as project:
        shutil.rmtree(import_voice(project, path).folder)


def _use_answers(path):
    with Project(path.parent / "project") as project:
        list(merge_files(project, [path]))


def _made_from(project):
    """Return a voice's archive, an aligner file and a listener's answers."""
    place = project.parent
    with Project(project) as opened:
        export_voice(opened.voices.find("voice-1"), place / "voice.zip")
        (place / "models.aligner").write_bytes(borrowing_of(opened).source.content)
    write_answers(place / "answers.json", stored_design(project), 2, "simulated listener")


def targets(folder):
    """Return the targets by name. The project that some of them damage is unpacked in `folder`."""
    _made_from(unpacked(folder))

    def files(pattern):
        paths = (path for path in folder.glob(pattern) if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}

    prose = _lists() | {"a.docx": _document(), "a.txt": b"One. Two\nthree.\n\nFour"}
    return {
        "transcripts": Target(
            _lists(), lambda path: read_transcripts(path, Decoder(), is_name="a1 a2".__contains__)
        ),
        "sentences": Target(_lists(), lambda path: read_named_lines(path, Decoder())),
        "prose": Target(prose, lambda path: read_paragraphs(path, Decoder())),
        "lexicons": Target(_lexicons(), lambda path: read_lexicon(path, Decoder())),
        "entries": Target(_lexicons(), lambda path: file_entries(path, load_pack("en"), Decoder())),
        "new phones": Target(
            _lexicons(), lambda path: file_entries(path, load_pack("phones"), Decoder())
        ),
        "labels": Target(_labels(), _use_labels),
        **corpus_targets(folder),
        "audio": Target(_audio(), _use_audio),
        "phone-audio": Target(_phone_audio(), _use_audio),
        "text": Target({"text.txt": _TEXT.encode()}, _use_text),
        "templates": Target(
            _shipped("templates", "en.txt", "ur.txt"), lambda path: expand(Decoder().read(path))
        ),
        "packs": Target(
            _shipped("languages", "en.toml", "hi.toml", "ar.toml", "letters.toml"),
            lambda path: _read_aloud(load_pack("", path), _TEXT, path.parent),
        ),
        "databases": Target(files("project/project.sqlite"), _use_database),
        "voices": Target(files("project/voices/voice-[12]/*"), _use_voice),
        "networks": Target(files("project/voices/*/network.npz"), _use_voice),
        "discovered-voices": Target(files("discovered/voices/*/[fl]*"), _use_voice),
        "htsvoices": Target(files("project/voices/imported-1/*.htsvoice"), _use_voice),
        "voice-archives": Target(files("voice.zip"), _use_archive),
        "aligners": Target(files("models.aligner"), read_source_aligner),
        "answers": Target(files("answers.json"), _use_answers),
        "wording": Target(
            {"en.txt": default_wording("en").encode()}, lambda path: phrases(Decoder().read(path))
        ),
        "unpredictable": Target(
            {"en.txt": shipped_frames("en").encode()},
            lambda path: unpredictable_sentences(Decoder().read(path), 10, random.Random(0)),
        ),
    }
