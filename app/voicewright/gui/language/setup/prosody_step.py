"""The fourth step: stress, tone and syllables."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit

from voicewright.gui.language.setup.examples import ExampleTable
from voicewright.gui.language.setup.step import Answers, Step
from voicewright.gui.shared.widgets import column, combo_box, label, row
from voicewright.workflow.language.setup import choices
from voicewright.workflow.language.setup.examples import read_examples

_EXAMPLES = 40


class ProsodyStep(Step):
    def __init__(self, answers: Answers) -> None:
        advice = self.tr(
            "Choose what holds for most words. The next step takes rules for the rest, and the "
            "lexicon takes single exceptions."
        )
        super().__init__(answers, self.tr("Stress and tone"), advice)
        self.stress = combo_box(
            {
                "none": self.tr("No syllable, or only where an accent marks it"),
                "first": self.tr("The first syllable"),
                "second": self.tr("The second syllable"),
                "antepenultimate": self.tr("The third syllable from the end"),
                "penultimate": self.tr("The second syllable from the end"),
                "last": self.tr("The last syllable"),
                "weight": self.tr("A heavy syllable: a long vowel or a final consonant"),
            }
        )
        self.heavy = combo_box(
            {"last": self.tr("The last heavy one"), "first": self.tr("The first heavy one")}
        )
        self.within = combo_box(
            {
                0: self.tr("The whole word"),
                2: self.tr("Two syllables at that end"),
                3: self.tr("Three syllables at that end"),
            }
        )
        self.final = combo_box(
            {
                "counted": self.tr("Counts like any other"),
                "shortened": self.tr("Counts only if it is extra heavy"),
                "skipped": self.tr("Never counts"),
            }
        )
        positions = {self.stress.itemData(n): self.stress.itemText(n) for n in range(1, 6)}
        self.all_light = combo_box(positions)
        self.tone = combo_box(
            {
                choices.NO_TONE: self.tr("The language has none, or does not write it"),
                "unmarked-low": self.tr("Accents; a vowel without one is low"),
                "unmarked-mid": self.tr("Accents; a vowel without one is mid"),
                "unmarked-high": self.tr("Accents; a vowel without one is high"),
                "digits": self.tr("A digit after the syllable: ma1 ma2"),
                "chao": self.tr("Pitch levels after the syllable: ma55 ma˧˥"),
                "pinyin": self.tr("As in Pinyin: mā má mǎ mà"),
                "vietnamese": self.tr("As in Vietnamese: ma má mà mả mã mạ"),
                choices.OWN_TONES: self.tr("As the pack has it"),
            }
        )
        self.clusters = combo_box(
            {
                False: self.tr("Only the last starts the next syllable: as.ta"),
                True: self.tr("All start the next syllable: a.sta"),
            }
        )
        self.onsets = QLineEdit(placeholderText=self.tr("For example: t r, p l, m b"))
        self._boxes = {
            "stress": self.stress,
            "heavy": self.heavy,
            "window": self.within,
            "final": self.final,
            "all_light": self.all_light,
            "any_onset": self.clusters,
        }
        for key, box in self._boxes.items():
            box.activated.connect(partial(self._on_chosen, key, box))
        self.tone.activated.connect(self._on_tone)
        self.onsets.editingFinished.connect(self.leave)
        self.form = form = QFormLayout(verticalSpacing=8, horizontalSpacing=14)
        form.addRow(label(self.tr("Stress"), "heading"))
        form.addRow(self.tr("It &falls on"), self.stress)
        form.addRow(self.tr("Of several"), self.heavy)
        form.addRow(self.tr("Within"), self.within)
        form.addRow(self.tr("The last syllable"), self.final)
        form.addRow(self.tr("If none is heavy"), self.all_light)
        form.addRow(label(self.tr("Tone"), "heading"))
        form.addRow(self.tr("It is &written by"), self.tone)
        form.addRow(label(self.tr("Syllables"), "heading"))
        form.addRow(self.tr("&Consonants in a row"), self.clusters)
        form.addRow(self.tr("But these stay &together"), self.onsets)
        self.examples = ExampleTable(answers)
        self.lay_out((row((column(form, None), 1), (self.examples, 1), spacing=18), 1))

    def enter(self) -> None:
        self.stress.setFocus()

    def leave(self) -> None:
        if self.onsets.isModified():
            self.answers.change(partial(choices.with_onsets, typed=self.onsets.text()))

    def refresh(self) -> None:
        setup, syllables = self.setup, self.setup.syllables
        for key, box in self._boxes.items():
            box.setCurrentIndex(box.findData(0 if syllables[key] is None else syllables[key]))
        for box in (self.heavy, self.within, self.final, self.all_light):
            self.form.setRowVisible(box, syllables["stress"] == "weight")
        self.form.setRowVisible(self.onsets, not syllables["any_onset"])
        self.onsets.setText(", ".join(syllables["onsets"]))
        self.tone.setCurrentIndex(self.tone.findData(choices.tone_spelling(setup)))
        words = choices.longer_words(setup, _EXAMPLES)
        self.examples.show_examples(read_examples(words, setup.pack))

    def _on_chosen(self, key: str, box: QComboBox, _: int) -> None:
        value: Any = box.currentData()
        value = (value or None) if key == "window" else value
        self.answers.answer(syllables={**self.setup.draft.syllables, key: value})

    def _on_tone(self) -> None:
        if not self.answers.change(
            partial(choices.with_tone_spelling, name=self.tone.currentData())
        ):
            self.refresh()
