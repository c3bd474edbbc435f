"""The whole way, in the real window: a new project, import, Build, and a spoken sentence."""

import soundfile
from PySide6.QtWidgets import QFileDialog

from support.sound import overhear
from support.speech import NEW_SENTENCES, copy_sample, recognise
from support.window import LONG_MS, click, finish_job, open_dialog, type_into
from voicewright.gui.build.page import BuildPage
from voicewright.gui.corpus.import_dialog import ImportDialog
from voicewright.gui.corpus.page import CorpusPage
from voicewright.gui.listen.page import ListenPage
from voicewright.gui.welcome.new_project import NewProjectDialog
from voicewright.workflow.runtime.progress import ALIGNING, NEURAL_TRAINING, TRAINING, Step


def test_from_a_new_project_to_speech(window, qtbot, tmp_path, loudspeaker, monkeypatch):
    texts = copy_sample(tmp_path, every=2)
    (tmp_path / "audio" / "broken.wav").write_bytes(b"RIFF but no more")

    click(window.welcome.new_button)
    dialog = open_dialog(window, NewProjectDialog)
    type_into(dialog.name, "First voice")
    click(dialog.create_button)
    studio = window.studio
    assert (tmp_path / "projects" / "First voice" / "project.sqlite").is_file()

    corpus = studio.page(CorpusPage)
    click(corpus.first_import_button)
    dialog = open_dialog(window, ImportDialog)
    type_into(dialog.audio.edit, str(tmp_path / "audio"))
    type_into(dialog.text.edit, str(tmp_path / "text.txt"))
    click(dialog.import_button)
    finish_job(qtbot, window)
    assert corpus.model.rowCount() == len(texts) + 1
    assert "Set aside: 1" in studio.notice.message.text()

    seen = []
    studio.session.jobs.progressed.connect(seen.append)
    assert studio.rail.next_button.text() == "Build the voice"
    click(studio.rail.next_button)
    build = studio.page(BuildPage)
    assert build.isVisible() and studio.job_bar.isVisible()
    qtbot.waitUntil(lambda: bool(seen) and seen[-1].step is Step.NETWORK, timeout=LONG_MS)
    assert tuple(dict.fromkeys(p.step for p in seen)) == ALIGNING + TRAINING + NEURAL_TRAINING
    assert [p.overall for p in seen] == sorted(p.overall for p in seen)
    assert any(progress.left_s for progress in seen)
    assert "broken.wav: The file is damaged" in build.report.toPlainText()

    # The draft is heard while the network trains.
    click(build.listen_button)
    listen = studio.page(ListenPage)
    type_into(listen.text, NEW_SENTENCES[2])
    with qtbot.waitSignal(studio.session.player.stopped, timeout=LONG_MS):
        click(listen.speak_button)
    assert listen.speech is not None and studio.session.jobs.busy
    click(studio.job_bar.cancel_button)
    assert studio.rail.next_button.text() == "Finish the voice"

    with (
        overhear(tmp_path) as heard,
        qtbot.waitSignal(studio.session.player.stopped, timeout=LONG_MS),
    ):
        click(listen.speak_button)
    assert recognise(heard[0], 16000, NEW_SENTENCES) == NEW_SENTENCES[2]

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "said"), ""))
    click(listen.panel.save_button)
    assert recognise(*soundfile.read(tmp_path / "said.wav"), NEW_SENTENCES) == NEW_SENTENCES[2]
