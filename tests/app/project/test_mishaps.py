"""A few seeded kills and full disks. `python -m benchmarks.mishaps` runs many."""

import shutil
import subprocess
import sys

import pytest

from benchmarks.mishaps import NAMESPACE
from support.needs import ROOT, sample_items


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork and a tmpfs")
def test_kills_and_a_full_disk_lose_nothing():
    sample_items()
    mounting = [*NAMESPACE, "mount", "-t", "tmpfs", "none", "/mnt"]
    can_mount = shutil.which("unshare") and not subprocess.run(mounting, check=False).returncode
    options = ["--kills", "5", "--full-disks", "5" if can_mount else "0"]
    command = [sys.executable, "-m", "benchmarks.mishaps", *options]
    done = subprocess.run(
        command, cwd=ROOT / "tests", capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    each = "{'import': 1, 'edit': 1, 'align': 1, 'train': 1, 'network': 1}"
    assert f"kills survived: {each}" in done.stdout
    if not can_mount:
        pytest.skip("the kills passed; the full disk needs the right to mount a tmpfs")
    assert f"full disks survived: {each}" in done.stdout
