import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voicewright.errors import FileError
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines, read_transcripts

TEXTS = {"a1": "Well, it's 3:30; go.", "a2": 'She said "no".', "a3": "Café"}
LAYOUTS = {
    "festival": '( a1 "Well, it\'s 3:30; go." )\n( a2 "She said \\"no\\"." )\n(a3 "Café")',
    "bar": 'a1|Well, it\'s 3:30; go.\na2|She said "no".\n\na3 | Café\n',
    "colon": '; A remark\na1: Well, it\'s 3:30; go.\na2: She said "no".\na3: Café',
    "tab": 'My prompts\nname\ttext\na1\tWell, it\'s 3:30; go.\na2\tShe said "no".\na3\tCafé',
    "csv": 'a1,"Well, it\'s 3:30; go."\na2,"She said ""no""."\na3,Café',
    "typed csv": 'a1,Well, it\'s 3:30; go.\na2,She said "no".\na3,Café',
    "semicolons": 'n;Text;File\n1;"Well, it\'s 3:30; go.";a1\n2;"She said ""no"".";a2\n3;Café;a3',
    "quoted": '"a1" "Well, it\'s 3:30; go."\n"a2" "She said "no"."\n"a3" "Café"',
    "spaces": 'a1 Well, it\'s 3:30; go.\na2 She said "no".\na3 Café',
    "speaker": 'a1|f|Well, it\'s 3:30; go.\na2|f|She said "no".\na3|f|Café',
}


def read(path, warnings=None, encoding=None):
    decoder = Decoder(encoding, ([] if warnings is None else warnings).append)
    return {
        line.name: line.text for line in read_transcripts(path, decoder, is_name=TEXTS.__contains__)
    }


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_texts(tmp_path, layout):
    (tmp_path / "list").write_text(LAYOUTS[layout], encoding="utf-8")
    warnings = []
    assert read(tmp_path / "list", warnings) == TEXTS
    assert warnings == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    (tmp_path / "list").write_bytes(LAYOUTS["bar"].replace("\n", line_end).encode(encoding))
    assert read(tmp_path / "list") == TEXTS


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("ذهب الولد إلى المدرسة", "cp1256"),
        ("ٹوٹ کر گرا", "cp1256"),
        ("Сегодня хорошая погода", "cp1251"),
    ],
)
def test_a_guessed_code_page_is_right_and_is_told(tmp_path, text, encoding):
    (tmp_path / "list").write_bytes(f"a1|{text}\n".encode(encoding))
    warnings = []
    assert read(tmp_path / "list", warnings) == {"a1": text}
    assert encoding in warnings[0]


def test_a_named_code_page_is_obeyed(tmp_path):
    (tmp_path / "list").write_bytes("a1|łódź\n".encode("cp1250"))
    assert read(tmp_path / "list", encoding="cp1250") == {"a1": "łódź"}


def test_a_workbook_with_a_title_and_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About", "These are the prompts of the first session"])
    sheet = book.create_sheet()
    for row in [["Session one"], [], ["Text", "File"], *([t, n] for n, t in TEXTS.items())]:
        sheet.append(row)
    book.save(tmp_path / "list.xlsx")
    assert read(tmp_path / "list.xlsx") == TEXTS


def test_an_unclosed_quote_does_not_swallow_the_next_lines(tmp_path):
    (tmp_path / "list").write_text('a1|"Wait,\na2|he said"\na3|"Now" or never', encoding="utf-8")
    assert read(tmp_path / "list") == {"a1": '"Wait,', "a2": 'he said"', "a3": '"Now" or never'}


def test_a_bar_inside_buckwalter_text_is_kept(tmp_path):
    (tmp_path / "list").write_text("a1|kataba\na2|qur|n kariym\na3|qara>a", encoding="utf-8")
    assert read(tmp_path / "list")["a2"] == "qur|n kariym"


def test_a_line_in_another_layout_is_reported(tmp_path):
    (tmp_path / "list").write_text("a1|one\nwhat is this\na3|three", encoding="utf-8")
    warnings = []
    assert read(tmp_path / "list", warnings) == {"a1": "one", "a3": "three"}
    assert "line 2" in warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.txt", b"", "No line"),
        ("a.txt", bytes(range(256)), "not a text"),
        ("a.xlsx", b"x", "xlsx"),
    ],
)
def test_an_unreadable_list_names_the_file_and_the_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(FileError, match=f"{name}.*{cause}"):
        read(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Well, yes.\nNo, never.", {"0001": "Well, yes.", "0002": "No, never."}),
        ("He said: go.\n\nFine", {"0001": "He said: go.", "0003": "Fine"}),
        ("10:30 is fine.", {"0001": "10:30 is fine."}),
        ("hello: Good day.", {"hello": "Good day."}),
        ("greeting|Well, yes.", {"greeting": "Well, yes."}),
        ('( b1 "One, two." )', {"b1": "One, two."}),
        ("s1,Well, yes.\ns2,No.", {"s1": "Well, yes.", "s2": "No."}),
    ],
)
def test_plain_sentences_are_numbered_and_lists_keep_their_names(tmp_path, content, expected):
    (tmp_path / "say.txt").write_text(content, encoding="utf-8")
    assert {n.name: n.text for n in read_named_lines(tmp_path / "say.txt", Decoder())} == expected


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text('a1 |,;:\t"()\n\\é', max_size=40).map(str.encode) | st.binary(max_size=40))
def test_any_content_is_read_or_explained(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any-list"
    path.write_bytes(content)
    try:
        assert all(isinstance(line.text, str) for line in read_named_lines(path, Decoder()))
    except FileError as error:
        assert error.path == path
