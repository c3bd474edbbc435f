"""Running, logging, cancelling and resuming. Any program shows these, so Python is the one used."""

import ctypes
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support.toolkits import workspace
from voicewright_backends.contracts import Stage
from voicewright_backends.toolkit.error_messages import ToolkitError, diagnose, skipped
from voicewright_backends.toolkit.finding import Toolkit, ToolkitKind
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.runner import Command, Runner

PYTHON = Path(sys.executable)
NAMES = {"ph3": "the phone “ʃ”", "rec12": "the recording “سلام”"}
SLEEPER = "import os, time; print(os.getpid(), file=open('pid', 'w'), flush=True); time.sleep(300)"
can_see_processes = pytest.mark.skipif(
    sys.platform not in {"linux", "win32"}, reason="needs /proc or Windows"
)


def runner(folder, **options):
    return Runner(Toolkit(ToolkitKind.HTK, PYTHON.parent), folder, folder / "log", NAMES, **options)


def python(code, *arguments, makes=()):
    return Command(PYTHON.stem, ["-S", "-c", code, *arguments], makes)


def sleeper_in(folder):
    path = folder / "pid"
    return path.read_text().strip() if path.exists() else ""


def is_running(pid):
    if sys.platform == "win32":
        system, to_wait_on, timed_out = ctypes.windll.kernel32, 0x100000, 258
        process = system.OpenProcess(to_wait_on, False, int(pid))
        return bool(process) and system.WaitForSingleObject(process, 0) == timed_out
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize(
    ("arguments", "status", "output", "said"),
    [
        (
            ["-S", "seeds/ph3/files"],
            73,
            " ERROR [+2121]  HInit: Too few\n FATAL ERROR - Terminating program\n",
            "at the phone “ʃ” with error 2121: a phone has too few examples. Record more",
        ),
        (
            [],
            0,
            " Processing Data: rec1.mfc;\n Processing Data: rec12.mfc;\n ERROR [+7011] x",
            "at the recording “سلام” with error 7011: a file cannot be created. Check",
        ),
        ([], 24, " ERROR [+7050] bad\n ERROR [+2328] load failed", "error 7050: the models cannot"),
        ([], 1, " ERROR [+9876]  Odd: no idea", "error 9876: it says “Odd: no idea”"),
        ([], -9, "", "lack of memory"),
        ([], -11, " Processing Data: rec12.cmp;", "at the recording “سلام” with status -11"),
    ],
)
def test_an_error_becomes_a_cause_a_subject_and_a_remedy(arguments, status, output, said):
    assert said in diagnose(arguments, status, output, [], NAMES)


def test_a_skipped_recording_is_the_one_named_before_the_warning():
    output = (
        " Processing Data: rec1.cmp; Label rec1.lab\n Utterance prob per frame = 1e+02\n"
        " Processing Data: rec2.cmp; Label rec2.lab\n WARNING [-7324]  StepBack: over pruning\n"
        " Processing Data: rec3.cmp; Label rec3.lab\n Utterance prob per frame = 1e+02\n"
    )
    assert skipped(output) == {"rec2"}
    assert diagnose([], 0, output, [], NAMES) is None


def test_arguments_reach_the_program_untouched_and_are_logged(tmp_path):
    awkward = "a b; echo $HOME > * 'x"
    outputs = runner(tmp_path).run(
        *(python("import sys; print(sys.argv[1])", a) for a in (awkward, "z"))
    )
    assert [output.strip() for output in outputs] == [awkward, "z"]
    assert [path.name for path in tmp_path.iterdir()] == ["log"]
    assert (tmp_path / "log").read_text("utf-8").count(f"$ {PYTHON.stem} -S -c") == 2


def test_status_zero_without_the_output_is_a_failure_even_if_an_old_one_is_there(tmp_path):
    (tmp_path / "rec12.mfc").write_text("stale")
    with pytest.raises(
        ToolkitError, match=r"without writing rec12\.mfc at the recording"
    ) as caught:
        runner(tmp_path).run(python("print(6 * 7)", makes=["rec12.mfc"]))
    assert "42" in caught.value.log


def test_a_program_that_hangs_or_is_not_one_is_explained(tmp_path):
    with pytest.raises(ToolkitError, match="does not finish"):
        runner(tmp_path, timeout_s=0.1).run(python(SLEEPER))
    broken = Toolkit(ToolkitKind.HTK, tmp_path)
    broken.program("HCopy").touch(0o755)
    with pytest.raises(ToolkitError, match=r"HCopy.* cannot be started.*another system"):
        Runner(broken, tmp_path, tmp_path / "log").run(Command("HCopy", []))


@can_see_processes
def test_stopping_the_job_ends_its_programs(tmp_path):
    def stop_once_started(done):
        if sleeper_in(tmp_path):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        runner(tmp_path).run(python(SLEEPER), report=stop_once_started)
    assert not is_running(sleeper_in(tmp_path))


@can_see_processes
def test_killing_our_process_ends_its_programs(tmp_path):
    code = (
        "import sys; from voicewright_backends.toolkit.processes import start; "
        f"start([sys.executable, '-c', {SLEEPER!r}], {str(tmp_path)!r}, sys.stdout).wait()"
    )
    with subprocess.Popen([sys.executable, "-c", code]) as parent:
        eventually(lambda: sleeper_in(tmp_path))
        assert is_running(sleeper_in(tmp_path))
        parent.kill()
    eventually(lambda: not is_running(sleeper_in(tmp_path)))


def test_a_job_goes_on_from_its_last_whole_stage(tmp_path):
    def attempt(*, stop_in=None):
        ran = []

        def work(folder, report):
            assert not list((tmp_path / folder).iterdir())
            ran.append(folder)
            job.write(f"{folder}/models", "whole")
            if folder == stop_in:
                raise KeyboardInterrupt
            return folder.upper()

        with workspace(tmp_path) as space:
            job = Job(runner(tmp_path), space)
            assert [job.stage(name, (Stage.ALIGN, 0, 1), work) for name in "abc"] == list("ABC")
        return ran

    with pytest.raises(KeyboardInterrupt):
        attempt(stop_in="b")
    assert attempt() == ["b", "c"]
    (tmp_path / "b" / "models").write_text("cut")
    assert attempt() == ["b", "c"]
    assert attempt() == []
