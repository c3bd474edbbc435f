"""The first cases of the fuzz run. `python -m benchmarks.fuzz` goes on from there."""

from support.fuzzing import Target, fuzz
from support.parsers import targets

# Those that load a voice or a project are slower.
_CASES = {"text": 5, "databases": 8, "answers": 20, "aligners": 20} | dict.fromkeys(
    ("voices", "networks", "discovered-voices", "htsvoices", "voice-archives"), 3
)


def test_a_damaged_file_is_read_or_explained_by_every_parser(tmp_path):
    findings = {}
    for name, target in targets(tmp_path).items():
        for file, content in target.samples.items():
            (tmp_path / file).write_bytes(content)
            target.read(tmp_path / file)  # Undamaged, it is read.
        findings[name] = list(fuzz(name, target, tmp_path, range(_CASES.get(name, 25))))
    assert {name: found for name, found in findings.items() if found} == {}


def test_the_fuzzer_finds_a_careless_parser(tmp_path):
    careless = Target({"a.txt": b"12"}, lambda path: int(path.read_bytes()))
    assert "ValueError" in next(fuzz("careless", careless, tmp_path, range(20))).what
