"""The Build page."""

from PySide6.QtWidgets import QStackedWidget

from voicewright.gui.build.backends import Backends
from voicewright.gui.build.report import Report
from voicewright.gui.build.stages import Stages
from voicewright.gui.shared.page import Page, Standing
from voicewright.gui.shared.parts import button, column, empty_state, frame, row
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.wording import recordings, time_left
from voicewright.workflow.choices import wants_other_aligner, wants_other_backends
from voicewright.workflow.progress import Progress
from voicewright.workflow.status import Freshness
from voicewright.workflow.tasks import build_task


class BuildPage(Page):
    key = "build"

    def __init__(self, session: Session) -> None:
        super().__init__(session, self.tr("Build"))
        self.build_button = button(self.tr("&Build the voice"), self.do_next, "primary")
        self.again_button = button(self.tr("Build again"), self.do_next)
        self.listen_button = button(self.tr("&Listen"), lambda: session.go_to("listen"), "primary")
        self.stages, self.report, self.backends = Stages(), Report(), Backends(session)
        self.report.recording_wanted.connect(lambda name: session.go_to("corpus", name))
        self._views = QStackedWidget()
        self._views.addWidget(
            empty_state(
                self.tr("Nothing to build from yet"),
                self.tr("A voice is built from recordings and their text."),
                button(self.tr("Go to the corpus"), lambda: session.go_to("corpus"), "primary"),
            )
        )
        beside = column(self.backends, (self.report, 1), spacing=16)
        self._views.addWidget(frame(row(self.stages, (beside, 1), spacing=16)))
        self.lay_out([self.again_button, self.listen_button, self.build_button], (self._views, 1))
        session.jobs.progressed.connect(self._advance)

    @property
    def _building(self) -> bool:
        return self.session.jobs.task is build_task

    @property
    def _freshness(self) -> Freshness:
        survey = self.session.survey
        if survey.voice is Freshness.DONE and wants_other_backends(self.session.project, survey):
            return Freshness.OUT_OF_DATE
        return survey.voice

    def standing(self) -> Standing:
        survey, freshness = self.session.survey, self._freshness
        if freshness is Freshness.DONE and not self._building:
            return Standing(Freshness.DONE, self.tr("Up to date"))
        if self._building:
            return Standing(Freshness.TO_DO, self.tr("Building…"))
        stale = freshness is Freshness.OUT_OF_DATE
        action = self.tr("Rebuild the voice") if stale else self.tr("Build the voice")
        detail = self.tr("Out of date") if stale else self.tr("No voice yet")
        return Standing(freshness, detail, action if survey.usable else "")

    def refresh(self) -> None:
        survey, busy = self.session.survey, self.session.jobs.busy
        freshness = self._freshness
        done = freshness is Freshness.DONE and not self._building
        self._views.setCurrentIndex(bool(survey.entries))
        self.build_button.setVisible(bool(survey.entries) and not done)
        self.build_button.setEnabled(bool(survey.usable) and not busy)
        self.again_button.setVisible(done)
        self.again_button.setEnabled(not busy)
        self.listen_button.setVisible(done)
        self.report.show_survey(survey)
        self.backends.refresh()
        if self._building:
            self.subtitle.setText(self.tr("Building…"))
            return
        realign = wants_other_aligner(self.session.project)
        alignment = Freshness.OUT_OF_DATE if realign else survey.alignment
        self.stages.show_rest(alignment, freshness)
        ready = self.tr("Ready to build from {}.").format(recordings(len(survey.usable)))
        self.subtitle.setText(
            {
                Freshness.TO_DO: ready
                if survey.usable
                else self.tr("No recording can be used yet."),
                Freshness.OUT_OF_DATE: self.tr("Build again to use the tools that are now chosen.")
                if survey.voice is Freshness.DONE
                else self.tr("The project has changed since the last build."),
                Freshness.DONE: self.tr("The voice is up to date."),
            }[freshness]
        )

    def do_next(self) -> None:
        session = self.session
        again = session.survey.voice is Freshness.DONE
        session.jobs.start(
            self.tr("Starting the build"), build_task, session.folder, again, then=self._built
        )

    def shut(self) -> None:
        self.backends.trials.stop()

    def _advance(self, progress: Progress) -> None:
        if self._building:
            self.stages.show_progress(progress)
            self.subtitle.setText(f"{self.tr('Building…')} {time_left(progress)}")

    def _built(self, _: None) -> None:
        if not self.isVisible():
            self.session.tell(self.tr("The voice is built. Go to Listen to hear it."))
