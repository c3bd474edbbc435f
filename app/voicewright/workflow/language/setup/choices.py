"""The linguist's single choices: what each is at present, and the set-up after making it."""

import unicodedata
from itertools import islice

import regex

from voicewright.errors import VoicewrightError
from voicewright.language.proposal.rule_forms import NOTHING, RuleForm
from voicewright.language.proposal.signs import SignRole, SignUse, sign_use
from voicewright.language.proposal.sounds import guess_sounds, in_names, parse_sounds
from voicewright.language.proposal.survey import script_of
from voicewright.language.tones import TONE_SPELLINGS, mark_character, tone_names
from voicewright.workflow.language.setup.setup import Setup

# An accent's role is one of these, or a tone. Their spaces keep them apart from tones and sounds.
IN_LETTER, STRESS, STRESSED = "in a letter", "marks stress", "is stressed"
NO_TONE, OWN_TONES = "none", "own"
_USUAL_TONES = TONE_SPELLINGS["unmarked-low"]


def words_with(setup: Setup, part: str, limit: int) -> list[str]:
    part = unicodedata.normalize("NFD", part)
    unmarked = dict.fromkeys(map(ord, setup.marks - {*part}))
    longer = [group for group in setup.table if part in group and part != group and len(part) > 1]
    words = (word for word in setup.survey.commonest if not any(x in word for x in longer))
    found = (w for w in words if part in unicodedata.normalize("NFD", w).translate(unmarked))
    return list(islice(found, limit))


def longer_words(setup: Setup, limit: int) -> list[str]:
    """Return common words that are likely to have several syllables."""
    survey = setup.survey
    own = (word for word in survey.commonest if script_of(word) == survey.script)
    return sorted(islice(own, 20 * limit), key=lambda word: len(word) < 5)[:limit]


def with_letter(setup: Setup, letter: str) -> Setup:
    """Add a letter or a group, with the sound that the pack had for it or else a guess."""
    letter = unicodedata.normalize("NFC", letter.strip().lower().replace("’", "'"))
    if len(letter.split()) != 1:
        raise VoicewrightError("Type one letter or one group of letters, without spaces.")
    known = setup.table.get(letter, setup.base.spelling.letters.get(letter))
    guess = guess_sounds(letter, setup.survey.script) if known is None else known
    return setup.with_letters({letter: in_names(guess or "", setup.pack.phones)})


def without_letter(setup: Setup, letter: str) -> Setup:
    return setup.with_letters({letter: None})


def _sounds(setup: Setup, typed: str) -> str:
    return parse_sounds(typed, [*setup.pack.phones, *setup.base.phones, *setup.base.spelling.marks])


def with_sounds(setup: Setup, letter: str, typed: str) -> Setup:
    """While nothing is typed, a letter keeps its sound."""
    return setup.with_letters({letter: _sounds(setup, typed)}) if typed.strip() else setup


def signs_of(setup: Setup) -> list[str]:
    """Return the text's signs: the unread ones first, and then the commonest."""
    signs = [sign for sign, _ in setup.survey.signs.most_common() if sign not in setup.marks]
    return sorted(signs, key=lambda sign: use_of_sign(setup, sign).role != SignRole.UNREAD)


def use_of_sign(setup: Setup, sign: str) -> SignUse:
    chosen = setup.draft.signs.get(sign)
    return chosen if chosen and chosen.role is SignRole.WORDS else sign_use(sign, setup.pack)


def with_sign(setup: Setup, sign: str, use: SignUse) -> Setup:
    setup = setup.edited(signs={**setup.draft.signs, sign: use})
    if use.role is SignRole.LETTER:
        return with_letter(setup, sign)
    return without_letter(setup, sign) if sign in setup.table else setup


def tone_choices(setup: Setup) -> list[str]:
    table = setup.tone or _USUAL_TONES
    usual = [t for t in _USUAL_TONES["marks"].values() if {*tone_names(t)} <= table["tones"].keys()]
    return list(dict.fromkeys([*usual, *table["tones"], *table.get("marks", {}).values()]))


def accent_role(setup: Setup, accent: str) -> str:
    if accent in setup.pack.syllables.written:
        return STRESS
    return setup.pack.tone.written.get(accent, IN_LETTER)


def with_accent(setup: Setup, accent: str, role: str) -> Setup:
    """Make an accent part of its letters, a mark of stress, or the mark of the tone `role`."""
    name = unicodedata.name(accent).removeprefix("COMBINING ").removesuffix(" ACCENT").lower()
    stress = [mark for mark in setup.syllables["stress_marks"] if mark_character(mark) != accent]
    marks = {m: t for m, t in setup.tone.get("marks", {}).items() if mark_character(m) != accent}
    if role not in {IN_LETTER, STRESS}:
        marks[name] = role
    is_written = any(mark_character(mark) in setup.survey.accents for mark in marks)
    keeps_tone = is_written or marks == setup.tone.get("marks", {}) != {}
    return setup.edited(
        tone=(setup.tone or _USUAL_TONES) | {"marks": marks} if keeps_tone else {},
        syllables={**setup.draft.syllables, "stress_marks": [*stress, *[name] * (role == STRESS)]},
    )


def tone_spelling(setup: Setup) -> str:
    """Return the name of the usual spelling that has the same tones, whatever its marks."""
    same = (
        name
        for name, table in TONE_SPELLINGS.items()
        if all(table.get(key) == setup.tone.get(key) for key in ("tones", "unmarked"))
    )
    return next(same, OWN_TONES) if setup.tone else NO_TONE


def with_tone_spelling(setup: Setup, name: str) -> Setup:
    own = setup.base.tone.model_dump(exclude_defaults=True)
    table = own if name == OWN_TONES else TONE_SPELLINGS.get(name, {})
    if table.get("tones") == setup.tone.get("tones") and table:
        table = table | {"marks": setup.tone.get("marks", {})}
    taken = set(map(mark_character, table.get("marks", ())))
    stress = [mark for mark in setup.syllables["stress_marks"] if mark_character(mark) not in taken]
    return setup.edited(tone=table, syllables={**setup.draft.syllables, "stress_marks": stress})


def _known_sounds(setup: Setup, typed: str) -> str:
    sounds = _sounds(setup, typed)
    for sound in sounds.split():
        if sound.rstrip("012") not in {*setup.pack.phones, *setup.pack.spelling.marks}:
            raise VoicewrightError(f"No letter has the sound “{sound}”. Use the sounds of step 3.")
    return sounds


def with_onsets(setup: Setup, typed: str) -> Setup:
    onsets = [_known_sounds(setup, cluster) for cluster in typed.split(",") if cluster.strip()]
    return setup.edited(syllables={**setup.draft.syllables, "onsets": onsets})


def with_rule(setup: Setup, typed: RuleForm, place: int | None) -> Setup:
    """Put a rule in `place`, or after the others. In a field, commas separate alternatives."""

    def written(field: str, *, is_new: bool = False) -> str:
        if field in {"", NOTHING} or regex.search(r"[][{}#^CV]", field):
            return field  # A class, or the rules' own notation
        read = _sounds if is_new else _known_sounds
        options = [read(setup, option) for option in field.split(",") if option.strip()]
        if len(options) > 1 and any(" " in option for option in options):
            raise VoicewrightError("Between commas there is one sound. Make a rule for each row.")
        return f"{{{' '.join(options)}}}" if len(options) > 1 else "".join(options) or NOTHING

    target, is_stress = written(typed.target), typed.result == STRESSED
    result = f"{target}1" if is_stress else written(typed.result, is_new=True)
    rule = RuleForm(target, result, written(typed.before), written(typed.after)).rule
    rules = list(setup.rules)
    rules[slice(len(rules), None) if place is None else slice(place, place + 1)] = [rule]
    syllables = {**setup.draft.syllables, **({"stress_digits": True} if is_stress else {})}
    return setup.edited(rules=tuple(rules), syllables=syllables)


def as_typed(form: RuleForm) -> RuleForm:
    """Return a rule's parts as `with_rule` takes them."""
    parts = (
        ", ".join(p[1:-1].split()) if regex.fullmatch(r"\{[^][{}CV]*}", p) else p for p in form
    )
    typed = RuleForm(*parts)
    return typed._replace(result=STRESSED) if form.result == f"{form.target}1" else typed
