"""Mistakes that show only on Windows, looked for in the source on every system."""

import ast
from collections import Counter
from functools import cache

import pytest

from support.needs import ROOT
from voicewright.formats.files import safe_stem

PROGRAM = ("app", "backends")
POSIX_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "termios"}
# How many arguments come before the encoding.
TEXT_CALLS = {"read_text": 0, "write_text": 1, "TextIOWrapper": 1}


@cache
def modules(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert len(paths) > 50
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes()) for path in paths}


def lacks_encoding(call):
    if any(keyword.arg == "force_zip64" for keyword in call.keywords):
        return False  # A member of a zip file is always binary.
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    if "encoding" in keywords:
        return False
    if name == "open":
        given = [a.value for a in (*call.args, keywords.get("mode")) if isinstance(a, ast.Constant)]
        is_text = any(value in {"r", "w", "a", "x", "r+", "w+", "a+"} for value in given)
        return is_text and ast.unparse(call.func) != "wave.open"
    if name in {"run", "Popen", "check_output"}:
        return "text" in keywords
    return len(call.args) == TEXT_CALLS.get(name) and name in TEXT_CALLS


@pytest.mark.parametrize(
    ("code", "lacks"),
    [
        ("path.read_text()", True),
        ("path.write_text(text)", True),
        ("path.open('w')", True),
        ("subprocess.run(words, text=True)", True),
        ("path.read_text('utf-8')", False),
        ("path.open('r+b')", False),
        ("path.open('a', encoding='utf-8')", False),
    ],
)
def test_a_missing_encoding_is_recognised(code, lacks):
    assert lacks_encoding(ast.parse(code).body[0].value) is lacks


def test_the_program_names_the_encoding_of_all_text():
    assert not [
        f"{name}:{node.lineno}"
        for name, tree in modules(*PROGRAM).items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and lacks_encoding(node)
    ]


def test_no_module_or_test_needs_posix_to_be_imported():
    assert not [
        f"{name}:{node.lineno}"
        for name, tree in (modules(*PROGRAM) | modules("tests")).items()
        for node in tree.body
        if not name.startswith("tests/benchmarks/")
        and (
            (isinstance(node, ast.Import) and POSIX_MODULES & {alias.name for alias in node.names})
            or (isinstance(node, ast.ImportFrom) and node.module in POSIX_MODULES)
        )
    ]


def test_the_program_never_starts_python_which_an_installed_copy_lacks():
    assert not [
        f"{name}:{node.lineno}"
        for name, tree in modules(*PROGRAM).items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr == "executable"
        # This one starts the frozen program itself, and Python only where there is one.
        if not str(name).endswith("speechd_setup.py")
    ]


def test_windows_can_hold_every_file_of_the_repository():
    folders = (*PROGRAM, "docs", "packaging", "resources", "tests")
    paths = [path.relative_to(ROOT) for folder in folders for path in (ROOT / folder).rglob("*")]
    assert [name for name, n in Counter(str(p).casefold() for p in paths).items() if n > 1] == []
    assert [p for p in paths if safe_stem(p.name) != p.name.lstrip(".") or len(str(p)) > 150] == []
