"""The dialog that selects the recordings to import, with a preview of the result."""

import os
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from voicewright.gui.shared.jobs import Jobs
from voicewright.gui.shared.path_field import PathField
from voicewright.gui.shared.preview import PreviewPane
from voicewright.gui.shared.widgets import Dialog, button, column, label, row
from voicewright.workflow.corpus.import_preview import ImportPreview, ReadOptions
from voicewright.workflow.corpus.importing import ImportRequest
from voicewright.workflow.tasks.corpus import corpus_preview_task

_DEBOUNCE_MS = 400


class ImportDialog(Dialog):
    """`needs_phones` shows the labels and lexicon fields, for a language that needs either."""

    chosen = Signal(ImportRequest)

    def __init__(self, parent: QWidget, start: ImportRequest | None, *, needs_phones: bool) -> None:
        super().__init__(parent, self.tr("Import recordings"))
        self._start = start or ImportRequest(Path())
        lists = self.tr("Lists") + " (*.txt *.csv *.tsv *.xlsx *.data *.dict *.dic)"
        self.audio = PathField(self.tr("A folder of WAV, FLAC or MP3 files"), folders=True)
        self.text = PathField(self.tr("Leave empty if each text is beside its audio"), files=lists)
        self.labels = PathField(
            self.tr("TextGrids, HTK or Festival labels, or an MLF"),
            files=self.tr("Master label files") + " (*.mlf)",
            folders=True,
        )
        self.checked = QCheckBox(self.tr("A person has &checked their times: keep them"))
        self.lexicon = PathField(self.tr("A word and its phones on each line"), files=lists)
        answers = ReadOptions(self._start.encoding, self._start.column)
        self.preview = PreviewPane([self.tr("Recording"), self.tr("Text")], answers)
        self.summary = label(role="muted", wrap=True)
        self.problem = label(role="warning", wrap=True)
        self.import_button = button(self.tr("Import"), self._accept, "primary", default=True)
        self._more = button(self.tr("Labels and lexicon…"), lambda: self._expand(True), "quiet")

        self._form = QFormLayout(verticalSpacing=10, horizontalSpacing=14)
        self._form.addRow(self.tr("&Recordings"), self.audio)
        if self._start.only:
            only = self.tr("Only the {} items that you dropped.").format(len(self._start.only))
            self._form.addRow("", label(only, "muted"))
        self._form.addRow(self.tr("&Text"), self.text)
        layouts = self.tr("One recording to a line, such as “name|text”, or a spreadsheet.")
        self._form.addRow("", label(layouts, "muted"))
        self._form.addRow(self.tr("&Labels"), self.labels)
        self._form.addRow("", self.checked)
        self._form.addRow(self.tr("Le&xicon"), self.lexicon)
        buttons = row(self._more, None, button(self.tr("Cancel"), self.reject), self.import_button)
        parts = self._form, self.summary, (self.preview, 1), self.problem, buttons
        self.setLayout(column(*parts, margin=20))
        self.resize(820, 660)
        if start is not None:
            paths = start.audio, start.text, start.labels, start.lexicon
            for field, path in zip(self._fields(), paths, strict=True):
                field.set_path(path)
            self.checked.setChecked(start.checked)
        given = self._start
        self._expand(needs_phones or any((given.labels, given.checked, given.lexicon)))

        # A half-typed path may name a whole disk, so the scan runs in a process that can be killed.
        self._reader = Jobs(self, keep_process=True)
        self._reader.failed.connect(lambda failure: self.problem.setText(failure.message))
        self._debounce = QTimer(self, interval=_DEBOUNCE_MS, singleShot=True)
        self._debounce.timeout.connect(self._update_preview)
        self.preview.answered.connect(self._update_preview)
        for field in self._fields():
            field.edit.textChanged.connect(lambda: self._debounce.start())  # noqa: PLW0108 (`start` would take the text for an interval)
        self.text.edit.textChanged.connect(self.preview.reset)
        self.audio.edit.textChanged.connect(self.preview.reset)
        self.finished.connect(self._debounce.stop)
        self.finished.connect(self._reader.cancel)
        self._show(ImportPreview())
        self._debounce.start()

    def _fields(self) -> tuple[PathField, ...]:
        return self.audio, self.text, self.labels, self.lexicon

    def _expand(self, expanded: bool) -> None:
        for field in (self.labels, self.checked, self.lexicon):
            self._form.setRowVisible(field, expanded)
        self._more.setVisible(not expanded)

    def _missing_path(self) -> Path | None:
        paths = (field.path() for field in self._fields())
        return next((path for path in paths if path and not os.path.exists(path)), None)  # noqa: PTH110 (Path raises on a name that is too long)

    def _request(self, answers: ReadOptions) -> ImportRequest | None:
        audio, text, labels, lexicon = (field.path() for field in self._fields())
        if audio is None or self._missing_path():
            return None
        only = self._start.only if audio == self._start.audio else ()
        encoding, column = answers
        checked = self.checked.isChecked()
        return ImportRequest(audio, text, labels, checked, lexicon, encoding, only, column)

    def _update_preview(self) -> None:
        if self._reader.busy:
            self._reader.cancel()
        if request := self._request(self.preview.answers):
            self.summary.setText(self.tr("Reading…"))
            self._reader.start("", corpus_preview_task, request, then=self._show)
        else:
            self._show(ImportPreview(), self.problem.text())

    def _show(self, preview: ImportPreview, problem: str = "") -> None:
        self.preview.show_preview(preview)
        self.problem.setText(problem or preview.problem)
        facts = [
            phrase.format(count)
            for phrase, count in (
                (self.tr("Recordings: {:,}."), preview.recordings),
                (self.tr("With text: {:,}."), preview.with_text),
                (self.tr("With labels: {:,}."), preview.with_labels),
                (self.tr("Text without audio: {:,}."), preview.unrecorded),
            )
            if count
        ]
        if preview.recordings and not (preview.with_text or preview.with_labels):
            facts.append(self.tr("No text was found for them."))
        self.summary.setText(" ".join(facts) or self.tr("What is found will be shown here."))

    def _accept(self) -> None:
        if request := self._request(self.preview.shown_answers()):
            self.accept()
            self.chosen.emit(request)
        elif missing := self._missing_path():
            self.problem.setText(self.tr("{} does not exist. Check its name.").format(missing))
        else:
            self.problem.setText(self.tr("Choose the folder that holds the recordings."))
