"""Names and paths as Windows has them."""

from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voicewright.errors import FileError
from voicewright.formats import files
from voicewright.formats.files import distinct_stems, extended_path, safe_stem, write_atomically


def test_file_names_are_safe_and_distinct():
    names = ["../up", "CON", "com¹ .x", "s", "S", "a:b", "a?b", "é", "e\u0301", "a\u2028b", "اردو"]
    assert distinct_stems(names) == [
        *("_up", "_CON", "_com¹ .x", "s", "S~2", "a_b", "a_b~2", "é", "e\u0301~2", "a_b~3", "اردو")
    ]


@settings(derandomize=True, deadline=None, database=None)
@given(st.text() | st.text("aux. /\\ൽ", max_size=130) | st.just("x" * 99 + ".y"))
def test_any_name_stays_in_its_folder_and_fits(name):
    stem = safe_stem(name)
    path = PureWindowsPath("C:/project") / f"{stem}.12345678.wav"
    assert path.parent == PureWindowsPath("C:/project") and not path.is_reserved()
    assert stem[-1] not in ". " and len(stem) <= 101 and len(path.name.encode()) < 255


def test_a_long_path_takes_the_form_that_has_no_limit():
    deep = "\\".join(["folder"] * 40)
    assert extended_path("C:\\short") == "C:\\short"
    assert extended_path(f"C:\\a\\..\\{deep}") == f"\\\\?\\C:\\{deep}"
    assert extended_path(f"\\\\server\\share\\{deep}") == f"\\\\?\\UNC\\server\\share\\{deep}"
    assert extended_path(f"\\\\?\\C:\\{deep}") == f"\\\\?\\C:\\{deep}"


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (9, "old")])
def test_a_file_that_is_held_open_is_waited_for_or_left_whole(
    tmp_path, monkeypatch, refusals, content
):
    """Windows' refusal is played here, since Linux replaces an open file."""
    path, replace, left = tmp_path / "a.txt", Path.replace, iter(range(refusals))
    write_atomically(path, "old")

    def held(source, target):
        if next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(files, "_REPLACE_WAITS_S", (0, 0, 0))
    if content == "new":
        write_atomically(path, "new")
    else:
        with pytest.raises(FileError, match=r"a.txt.*close any program"):
            write_atomically(path, "new")
    assert [(p.name, p.read_text(encoding="utf-8")) for p in tmp_path.iterdir()] == [
        ("a.txt", content)
    ]
