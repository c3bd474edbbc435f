"""Small model-written dictionaries in linguists' formats."""

from xml.sax.saxutils import escape

LIFT = """<?xml version="1.0" encoding="UTF-8" ?>
<lift producer="Test" version="0.13">
<header><fields><field tag="tone"><form lang="en"><text>Tone</text></form></field></fields></header>
<entry id="a">
  <lexical-unit><form lang="qaa"><text>ka<span lang="qaa">ta</span></text></form></lexical-unit>
  <pronunciation><form lang="qaa-fonipa"><text>ka.ta</text></form></pronunciation>
  <sense><gloss lang="en"><text>house</text></gloss></sense>
</entry>
<entry id="b">
  <lexical-unit><form lang="qaa"><text>ngali</text></form></lexical-unit>
  <pronunciation><form lang="qaa-fonipa"><text>ŋali</text></form></pronunciation>
  <pronunciation><form lang="qaa-fonipa"><text>[ŋale]</text></form></pronunciation>
</entry>
<entry id="c">
  <lexical-unit><form lang="qaa"><text>kulu</text></form></lexical-unit>
  <trait name="morph-type" value="bound stem"/>
  <citation><form lang="qaa"><text>mukulu</text></form></citation>
  <pronunciation>
    <form lang="qaa-fonipa"><text>mukulu</text></form>
    <field type="tone"><form lang="en"><text>LHH</text></form></field>
  </pronunciation>
</entry>
<entry id="d">
  <lexical-unit><form lang="qaa"><text>ni</text></form></lexical-unit>
  <trait name="morph-type" value="suffix"/>
  <pronunciation><form lang="qaa-fonipa"><text>ni</text></form></pronunciation>
</entry>
<entry id="e" dateDeleted="2020-01-01T00:00:00Z"/>
<entry id="f"><lexical-unit><form lang="qaa"><text>sulu</text></form></lexical-unit></entry>
</lift>
"""
TOOLBOX = r"""\_sh v3.0  400  MDF 4.0

\lx kata
\ph kata
\de a house with a
thatched roof

\lx ngali
\hm 1
\ph ŋali
\ph ŋale
\se katana
\ph katana

\lx -kulu
\lc mukulu
\ph mukulu

\lx sulu
\ge sky
"""
FESTIVAL = """;; ("not" nil (n aa t))
("zorp" nil (((z ao r p) 1)))
(lex.add.entry
 '("o'blick" n (((ow) 0)
                ((b l ih k) 1))))
("flim" (n v) (f l ih m))
"""
FESTIVAL_ADDENDA = r"""(define (addenda)
"(addenda)
Words; and punctuation."
(lex.add.entry '("\"" punc nil))
(lex.add.entry '(";" punc nil))
(lex.add.entry '("kata" n (((k a) 1) ; the stem
                           ((t a) 0))))
(lex.add.entry '("moko" n ( ((m o1) 1 ) ( ( k o ) 0 ) ) ) ) ; ("not" this)
)
"""
LIFT_MIXED = """<lift>
<entry><lexical-unit><form lang="qaa"><text>kata</text></form>
  <form lang="qaa-fonipa"><text>kata</text></form></lexical-unit></entry>
<entry><lexical-unit><form lang="qaa"><text>ngali</text></form></lexical-unit>
  <pronunciation><form lang="qaa-fonipa"><text>ŋali</text></form></pronunciation></entry>
<entry><lexical-unit><form lang="qaa"><text>kulu</text></form>
  <form lang="qaa-fonipa"><text>kulu</text></form></lexical-unit>
  <citation><form lang="qaa"><text>mukulu</text></form></citation></entry>
<entry><lexical-unit><form lang="qaa"><text>ni</text></form>
  <form lang="qaa-fonipa"><text>ni</text></form></lexical-unit>
  <trait name="morph-type" value="clitic"/></entry>
</lift>
"""


def lift_text(entries):
    def form(field, text):
        return f'<{field}><form lang="qaa"><text>{escape(text)}</text></form></{field}>'

    body = (form("lexical-unit", word) + form("pronunciation", said) for word, said in entries)
    return f"<lift>{''.join(f'<entry>{entry}</entry>' for entry in body)}</lift>"


def toolbox_text(entries):
    return "".join(f"\\lx {word}\n\\ge a gloss\n\\ph {said}\n\n" for word, said in entries)
