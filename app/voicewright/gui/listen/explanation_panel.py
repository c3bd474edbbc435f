"""The panel that says why a phone sounds as it does, and leads to the remedies."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QScrollArea, QStackedWidget

from voicewright.gui.listen.examples import Examples
from voicewright.gui.listen.transport import excerpt
from voicewright.gui.listen.tree_path import Steps
from voicewright.gui.listen.wording import figure, isolated
from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.task_queue import TaskQueue
from voicewright.gui.shared.widgets import button, column, frame, label, row
from voicewright.gui.shared.wording import recordings
from voicewright.language.pronouncer import Source
from voicewright.workflow.diagnosis.explanation import Aspect, Example, Explanation, run_at
from voicewright.workflow.runtime.worker import Failed
from voicewright.workflow.synthesis.speech import SaidWord, Speech
from voicewright.workflow.tasks.listen import Request, explain_task
from voicewright.workflow.tasks.prompts import queue_prompts_task

# A phone is too short to judge without some of its neighbours.
_AROUND_S = 0.12
_LONGEST_PROMPT_WORDS = 25


class Why(QStackedWidget):
    """Explaining has a process of its own, so that it never keeps the voice from speaking."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._tasks, self._loader = (
            session,
            TaskQueue(self, drop_superseded=True),
            LatestWorker(self),
        )
        self._loader.failed.connect(session.tell_error)
        self._subject: tuple[Request, Speech, int] | None = None
        self.explanation: Explanation | None = None

        self.heading, self.facts = label(role="heading"), label(wrap=True)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        facts = QScrollArea(widgetResizable=True)
        facts.setFrameShape(QScrollArea.Shape.NoFrame)
        facts.setWidget(self.facts)
        self.pronounce_button = button(self.tr("Edit pronunciation"), self._edit_word)
        self.queue_button = button(self.tr("Queue prompts"), self._queue)
        self.queue_button.setToolTip(self.tr("Add prompts to the script that give more of this."))
        self.aspect = QComboBox()
        self.aspect.setAccessibleName(self.tr("What sounds wrong"))
        titles = self.tr("Its sound"), self.tr("Its pitch"), self.tr("Its length")
        for aspect, name in zip(Aspect, titles, strict=True):
            self.aspect.addItem(name, aspect)
        self.aspect.currentIndexChanged.connect(self.ask)
        self.steps, self.examples = Steps(), Examples()
        self.whole_phone = QCheckBox()
        self.whole_phone.toggled.connect(self.ask)
        self.examples.played.connect(self._play)
        self.examples.opened.connect(self._open)
        self._status = label(role="muted")
        self._status.setMinimumHeight(self.aspect.sizeHint().height())
        self.heading.setMinimumHeight(self.aspect.sizeHint().height())

        self._hint = label(role="muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.take_button = button(self.tr("Open it in the editor"), self._open_take)
        title = label(self.tr("Why does this sound wrong?"), "heading")
        title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        hint = column(None, title, self._hint, row(None, self.take_button, None), None)
        self.addWidget(frame(hint, "dropzone"))
        remedies = row(self.pronounce_button, self.queue_button, None, spacing=6)
        parts = (
            column(self.heading, (facts, 1), remedies, spacing=4),
            column(row(self.aspect, self.steps.state, None, spacing=6), self.steps, spacing=4),
            column(row((self._status, 1), self.whole_phone), self.examples, spacing=4),
        )
        self.addWidget(frame(row(*zip(parts, (26, 32, 42), strict=True), spacing=12)))
        self.clear()

    @property
    def idle(self) -> bool:
        return self._tasks.idle

    def clear(self) -> None:
        self._subject = self.explanation = None
        self._hint.setText(
            self.tr(
                "Click a phone to see where its pronunciation came from, how the voice chose its "
                "sound, and which recordings it learned that from."
            )
        )
        self.take_button.hide()
        self.setCurrentIndex(0)

    def show_phone(self, request: Request, speech: Speech, number: int) -> None:
        self.clear()
        self._subject = request, speech, number
        if not request.voice:
            self._hint.setText(self.tr("This is the speaker's own recording."))
            self.take_button.show()
            return
        phone, word = speech.phones[number].label, self._word
        inside = self.tr("“{}” in “{}”") if word and word.text else "“{}”"
        self.heading.setText(
            inside.format(isolated(phone), isolated(word.text[:24] if word else ""))
        )
        self.whole_phone.setText(self.tr("Every “{}”").format(isolated(phone.replace("&", "&&"))))
        self.pronounce_button.setEnabled(bool(word and word.text))
        self.setCurrentIndex(1)
        self.ask()

    def ask(self) -> None:
        if not (subject := self._subject) or not subject[0].voice:
            return
        request, speech, number = subject
        self._show(None)
        self._tasks.submit(
            explain_task,
            *(self._session.folder, request.voice, speech.labels[number]),
            run_at([phone.label for phone in speech.phones], number),
            *(Aspect(self.aspect.currentData()), self.whole_phone.isChecked()),
            then=lambda found: self._show(found) if self._subject is subject else None,
            on_failure=self._failed,
        )

    def shut(self) -> None:
        self._tasks.close()
        self._loader.close()

    @property
    def _word(self) -> SaidWord | None:
        return self._subject[1].word_of(self._subject[2]) if self._subject else None

    def _show(self, why: Explanation | None) -> None:
        self.explanation = why
        self.facts.setText(
            "\n".join(filter(None, [self._origin(), *(self._data(why) if why else ())]))
        )
        self.steps.show_paths(why.paths if why else (), counted=bool(why and why.training_phones))
        self.examples.show_examples(
            why.examples if why else (), why.aspect if why else Aspect.SOUND
        )
        self._status.setText(self.tr("Examples, the oddest first") if why else self.tr("Looking…"))
        self.queue_button.setEnabled(bool(why and why.training_phones))

    def _failed(self, failure: Failed) -> None:
        self._status.clear()
        self._session.tell_failure(failure)

    def _origin(self) -> str:
        if not (self._subject and (word := self._word)):
            return ""
        phones = (p for p in self._subject[1].phones if word.start_s <= p.start_s < word.end_s)
        return {
            Source.USER: self.tr("“{}” is your own entry."),
            Source.LEXICON: self.tr("“{}” is from the lexicon."),
            Source.DISCOVERED: self.tr("“{}” was discovered in the recordings."),
            Source.RULE: self.tr("“{}” follows the language's rules."),
            Source.GUESS: self.tr("“{}” is a guess. Check it first."),
            None: self.tr("“{}” was typed as phones."),
        }[word.source].format(isolated(" ".join(phone.label for phone in phones)))

    def _data(self, why: Explanation) -> Iterator[str]:
        if not why.training_phones:
            yield self.tr("This voice came without its training data.")
            return
        if why.borrowed_from:
            borrowed = self.tr("This phone was never recorded, so the voice says “{}” for it.")
            yield borrowed.format(isolated(why.borrowed_from))
        seconds = figure(why.speech_s, 1)
        if not self.whole_phone.isChecked():
            behind = self.tr("Examples behind it: {} ({} s, in {}).")
            yield behind.format(figure(len(why.examples)), seconds, recordings(why.recordings))
        counts = [f"{_quoted(unit)}\u00a0{figure(n)}" for unit, n in why.units.items()]
        share = 100 * next(iter(why.units.values())) / why.training_phones
        if self._word:
            counts[0] = self.tr("{} ({}%)").format(counts[0], figure(share, 1))
        yield self.tr("In all the training: {}.").format(", ".join(counts))
        if gaps := list(map(_quoted, why.gaps)):
            yield self.tr("Too few of {}: record more.").format(", ".join(gaps))
        if why.pitch_from_spectrum:
            yield self.tr("This voice takes its pitch from its sound, whose trees are shown.")
        if why.of_draft:
            yield self.tr("A network has no trees. These are its draft's, from the same examples.")

    def _edit_word(self) -> None:
        if word := self._word:
            self._session.go_to("language", word.text)

    def _queue(self) -> None:
        if not (self._subject and (why := self.explanation)):
            return
        request = self._subject[0]
        usable = not request.phones and len(request.text.split()) <= _LONGEST_PROMPT_WORDS
        self._tasks.submit(
            queue_prompts_task,
            *(self._session.folder, why.gaps or list(why.units)[-1:], request.text * usable),
            then=self._queued,
            on_failure=self._session.tell_failure,
        )

    def _queued(self, texts: list[str]) -> None:
        self._session.refresh()
        listed = " · ".join(map(isolated, texts[:4])) + " …" * (len(texts) > 4)
        self._session.tell(
            self.tr("Added to the script, to be recorded ({}): {}").format(len(texts), listed)
            if texts
            else self.tr("Prompts that cover this are already waiting on the Record page.")
        )

    def _open(self, example: Example) -> None:
        self._session.go_to("edit", (example.name, (example.start_s, example.end_s)))

    def _open_take(self) -> None:
        if self._subject:
            request, speech, number = self._subject
            self._session.go_to("edit", (request.text, speech.phones[number][:2]))

    def _play(self, example: Example) -> None:
        entries, player = self._session.survey.entries, self._session.player
        if take := next((e.prompt.take for e in entries if e.name == example.name), None):
            rate, span_s = (
                take.facts.sample_rate,
                (example.start_s - _AROUND_S, example.end_s + _AROUND_S),
            )
            self._loader.request(
                lambda: excerpt(take.samples(), rate, *span_s),
                lambda samples: player.play(samples, rate, self),
            )


def _quoted(unit: Sequence[str]) -> str:
    return "“{}”".format(isolated("\u00a0".join(unit)))
