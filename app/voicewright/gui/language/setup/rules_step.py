"""The fifth step: rules for sounds that change with their neighbours."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QFormLayout

from voicewright.errors import VoicewrightError
from voicewright.gui.language.setup.examples import ExampleTable
from voicewright.gui.language.setup.step import Answers, Step
from voicewright.gui.language.tables import cell, list_table
from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.language.proposal.rule_forms import NOTHING, RuleForm
from voicewright.workflow.language.setup import choices
from voicewright.workflow.language.setup.examples import Example, changed_words
from voicewright.workflow.language.setup.setup import Setup

_EXAMPLES = 20
_TYPING_PAUSE_MS = 250


class RulesStep(Step):
    def __init__(self, answers: Answers) -> None:
        advice = self.tr(
            "Many languages need no rules. A rule changes a sound next to certain others, after "
            "the letters have been read. Choose from the lists, or type sounds: "
            "“e, i” means either."
        )
        super().__init__(answers, self.tr("Rules"), advice)
        classes = {
            "V": self.tr("a vowel"),
            "C": self.tr("a consonant"),
            "[vowel front]": self.tr("a front vowel"),
            "[vowel back]": self.tr("a back vowel"),
            "[consonant nasal]": self.tr("a nasal"),
            "[consonant voiced]": self.tr("a voiced consonant"),
            "[consonant voiceless]": self.tr("a voiceless consonant"),
            "V1": self.tr("a stressed vowel"),
        }
        anything = {"": self.tr("anything")}
        self._named = [
            classes | {NOTHING: self.tr("nothing (to add a sound)")},
            {NOTHING: self.tr("silent"), choices.STRESSED: self.tr("stressed")},
            anything | {"#": self.tr("the start of the word")} | classes,
            anything
            | {"#": self.tr("the end of the word"), "C #": self.tr("a final consonant")}
            | classes,
        ]
        captions = (
            self.tr("The &sound"),
            self.tr("be&comes"),
            self.tr("&after"),
            self.tr("and b&efore"),
        )
        self._worker = LatestWorker(self)
        self._worker.failed.connect(answers.problem)
        self._timer = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._timer.timeout.connect(self._preview)
        self.fields = [
            QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert) for _ in captions
        ]
        form = QFormLayout(verticalSpacing=6, horizontalSpacing=14)
        for caption, field in zip(captions, self.fields, strict=True):
            form.addRow(caption, field)
            field.setCompleter(None)  # type: ignore[arg-type]
            field.editTextChanged.connect(lambda _: self._timer.start())
        self.add_button = button(self.tr("Add the rule"), self._add)
        self.table = list_table([self.tr("Rules, in the order in which they apply")], [])
        self.table.setAccessibleName(self.tr("Rules"))
        self.table.itemSelectionChanged.connect(self._on_selected)
        self.change_button = button(self.tr("Change the rule"), self._change)
        self.up_button = button(self.tr("Move up"), self._move_up, "quiet")
        self.remove_button = button(self.tr("Remove"), self._remove, "quiet")
        self.effect, self.examples = label(role="muted", wrap=True), ExampleTable(answers)
        left = column(
            form,
            row(None, self.change_button, self.add_button),
            (self.table, 1),
            row(None, self.up_button, self.remove_button),
            spacing=8,
        )
        self.lay_out((row((left, 1), (column(self.effect, (self.examples, 1)), 1), spacing=18), 1))

    @property
    def _selected(self) -> int | None:
        return next((index.row() for index in self.table.selectedIndexes()), None)

    def enter(self) -> None:
        sounds = [name for name in self.setup.pack.phones if name != NOTHING]
        for field, named in zip(self.fields, self._named, strict=True):
            typed = field.currentText() if field.count() else named.get("", "")
            field.clear()
            field.addItems([*named.values(), *sorted(sounds)])
            field.setEditText(typed)
        self.fields[0].setFocus()

    def shut_down(self) -> None:
        self._timer.stop()
        self._worker.close()

    def refresh(self) -> None:
        self.table.setRowCount(len(self.setup.rules))
        for number, rule in enumerate(self.setup.rules):
            self.table.setItem(number, 0, cell(self._described(rule)))
        self._enable_buttons()
        self._preview()

    def _texts(self, form: RuleForm) -> list[str]:
        parts = choices.as_typed(form)
        return [named.get(part, part) for named, part in zip(self._named, parts, strict=True)]

    def _described(self, rule: str) -> str:
        if not (form := RuleForm.of_rule(rule)):
            return rule
        target, result, before, after = self._texts(form)
        is_added = form.target == NOTHING
        parts = [
            self.tr("{} is added").format(result)
            if is_added
            else self.tr("{} becomes {}").format(target, result)
        ]
        parts += [self.tr("after {}").format(before)] * bool(form.before)
        parts += [self.tr("before {}").format(after)] * bool(form.after)
        return " ".join(parts)

    def _with_rule(self, setup: Setup, place: int | None) -> Setup:
        typed = []
        for field, named in zip(self.fields, self._named, strict=True):
            text = field.currentText().strip()
            typed.append(next((part for part, title in named.items() if title == text), text))
        return choices.with_rule(setup, RuleForm(*typed), place)

    def _preview(self) -> None:
        """Show what the rule in the form does to the text, before it is added."""
        setup, selected = self.setup, self._selected
        self._worker.cancel()
        try:
            new = self._with_rule(setup, selected).pack
            old = setup.edited(
                rules=tuple(r for n, r in enumerate(setup.rules) if n != selected)
            ).pack
        except VoicewrightError as error:
            is_begun = all(field.currentText().strip() for field in self.fields[:2])
            self._show_effect([])
            self.effect.setText(
                str(error) if is_begun else self.tr("Fill in a rule to see which words it changes.")
            )
        else:
            work = partial(changed_words, setup.survey.commonest, old, new, _EXAMPLES)
            self._worker.request(work, self._show_effect)

    def _show_effect(self, pairs: list[tuple[Example, Example]]) -> None:
        none = self.tr("This rule changes none of the text's common words.")
        self.effect.setText(self.tr("This rule changes these words:") if pairs else none)
        self.examples.show_examples(
            (new for _, new in pairs), (f"{old.ipa}   →   " for old, _ in pairs)
        )

    def _enable_buttons(self) -> None:
        selected = self._selected
        self.remove_button.setEnabled(selected is not None)
        self.up_button.setEnabled(bool(selected))
        self.change_button.setVisible(selected is not None)

    def _on_selected(self) -> None:
        self._enable_buttons()
        form = (
            None if self._selected is None else RuleForm.of_rule(self.setup.rules[self._selected])
        )
        for field, text in zip(self.fields, self._texts(form or RuleForm("", "")), strict=True):
            field.setEditText(text)

    def _add(self) -> None:
        if self.answers.change(partial(self._with_rule, place=None)):
            self.table.clearSelection()
            self._on_selected()
            self.fields[0].setFocus()

    def _change(self) -> None:
        self.answers.change(partial(self._with_rule, place=self._selected))

    def _remove(self) -> None:
        rules = tuple(rule for n, rule in enumerate(self.setup.rules) if n != self._selected)
        self.table.clearSelection()
        self.answers.answer(rules=rules)

    def _move_up(self) -> None:
        if place := self._selected:
            rules = list(self.setup.rules)
            rules.insert(place - 1, rules.pop(place))
            self.answers.answer(rules=tuple(rules))
            self.table.selectRow(place - 1)
