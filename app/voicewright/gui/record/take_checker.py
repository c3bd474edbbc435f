"""The booth's child processes: one checks each take, and one trains the aligner that it uses."""

from PySide6.QtCore import QObject, Signal

from voicewright.gui.shared.jobs import Jobs
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.task_queue import TaskQueue
from voicewright.project.script import Script
from voicewright.prompts.goal import Goal
from voicewright.prompts.queue import Offers
from voicewright.workflow.recording.misreading_schedule import should_learn
from voicewright.workflow.state.settings import load_settings
from voicewright.workflow.tasks import record as tasks


class Inspector(QObject):
    """`pending` holds the takes whose check has been asked for and has not come back."""

    checked = Signal(str, int)
    offered = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.queue, self.training = TaskQueue(self), Jobs(self)
        self.queue.failed.connect(session.tell_failure)
        self.queue.failed.connect(lambda: self.pending.clear())  # noqa: PLW0108
        self.training.failed.connect(session.tell_failure)
        self.offers: Offers | None = None
        self.pending: set[int] = set()
        self._offered_for: object = None
        self._tried_s = 0.0

    def refresh(self) -> None:
        """Ask anew what each prompt covers, if the script, the goal or the language has changed."""
        survey, project = self._session.survey, self._session.project
        texts = [(entry.name, entry.prompt.text) for entry in survey.entries if entry.prompt.text]
        basis = (
            texts,
            survey.language,
            load_settings(project, Goal),
            Script(project).excluded_prompts(),
        )
        if texts and basis != self._offered_for:
            self._offered_for = basis
            self.queue.submit(tasks.offers_task, self._session.folder, then=self._offer)

    def prepare(self) -> None:
        """Load all that a check needs, so that the first take's is as quick as the rest."""
        self.queue.submit(tasks.prepare_task, self._session.folder)
        self.learn()

    def check(self, name: str, take: int) -> None:
        def finish(_: object) -> None:
            self.pending.discard(take)
            self.checked.emit(name, take)

        self.pending.add(take)
        self.queue.submit(tasks.check_task, self._session.folder, name, take, key=take, then=finish)

    def learn(self) -> None:
        accepted_s = sum(entry.duration_s for entry in self._session.survey.usable)
        if accepted_s > 1.2 * self._tried_s and should_learn(self._session.project, accepted_s):
            self._tried_s = self._tried_s if self.training.busy else accepted_s
            self.training.start("", tasks.learn_task, self._session.folder, then=self._learned)

    def close(self) -> None:
        self.queue.close()
        self.training.cancel()

    def _learned(self, _: object) -> None:
        self.queue.submit(tasks.prepare_task, self._session.folder)

    def _offer(self, offers: Offers) -> None:
        self.offers = offers
        self.offered.emit()
