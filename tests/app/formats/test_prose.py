import textwrap
import zipfile

import openpyxl
import pytest

from voicewright.errors import FileError
from voicewright.formats.prose import read_paragraphs
from voicewright.formats.text import Decoder

FIRST, SECOND = "Well, the café is shut.", "We walk home, slowly."


@pytest.mark.parametrize(
    ("name", "content", "encoding"),
    [
        ("a.txt", f"{FIRST}\r\n\r\n{SECOND}\r\n", "utf-16"),
        ("a.txt", f"a_1|{FIRST}\na_2|{SECOND}\n", "cp1252"),
        ("a.txt", f'( a1 "{FIRST}" )\n( a2 "{SECOND}" )\n', "utf-8"),
        ("a.txt", f"12\t{FIRST}\n13\t{SECOND}\n", "utf-8"),
        ("a.csv", f"{FIRST}\n{SECOND}\n", "utf-8-sig"),
        ("a.csv", f'sentence\n"{FIRST}"\n"{SECOND}"\n', "utf-8"),
        ("a.csv", f"1,{FIRST}\n2,{SECOND}\n", "utf-8"),
        (
            "a.csv",
            f"My list\nid;text;source\n1;{FIRST};a book of long title\n2;{SECOND};x\n",
            "utf-8",
        ),
    ],
)
def test_text_files(tmp_path, name, content, encoding):
    (tmp_path / name).write_bytes(content.encode(encoding))
    assert read_paragraphs(tmp_path / name, Decoder()) == [FIRST, SECOND]


def test_lines_wrapped_at_a_margin_are_joined(tmp_path):
    paragraph = " ".join([FIRST, SECOND] * 9)
    (tmp_path / "a.txt").write_text("\n\n".join([textwrap.fill(paragraph, 62)] * 2), "utf-8")
    assert read_paragraphs(tmp_path / "a.txt", Decoder()) == [paragraph] * 2


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in ([1, FIRST], [], [2, SECOND]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_paragraphs(tmp_path / "a.xlsx", Decoder()) == [FIRST, SECOND]


def test_a_word_document_joins_runs_and_leaves_out_deletions(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        archive.writestr(
            "word/document.xml",
            '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">'
            f"<w:body><w:p><w:r><w:t>{FIRST[:3]}</w:t></w:r><w:del><w:r><w:delText>gone</w:delText>"
            f"</w:r></w:del><w:r><w:t>{FIRST[3:]}</w:t></w:r></w:p><w:tbl><w:tr><w:tc><w:p><w:r>"
            f"<w:t>{SECOND}</w:t></w:r></w:p></w:tc></w:tr></w:tbl></w:body></w:document>",
        )
    assert read_paragraphs(tmp_path / "a.docx", Decoder()) == [FIRST, SECOND]


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.docx", "Word document"), ("a.pdf", "Save it as"), ("a.txt", "no words")],
)
def test_what_cannot_be_read_is_named(tmp_path, name, message):
    (tmp_path / name).write_text("12 34")
    with pytest.raises(FileError, match=f"{name}.*{message}"):
        read_paragraphs(tmp_path / name, Decoder())
