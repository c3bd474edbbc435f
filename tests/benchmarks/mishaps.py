"""Kills at random moments, and a disk that fills, during import, editing, alignment and the
training of both voices. With `--language discover`, during discovery too.

After each, the project must open, hold every confirmed edit and take, and speak. Linux only: the
disk is a small tmpfs in a mount namespace of its own.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import cycle
from pathlib import Path

from support.crash_project import Ordeal

NAMESPACE = ["unshare", "--map-root-user", "--mount"]


def kill(ordeal, count):
    """Only a kill that finds its job at work counts."""
    lengths_s, kills = {job: ordeal.attempt(job)[1] for job in ordeal.jobs}, Counter()
    for job, _ in zip(cycle(ordeal.jobs), range(count)):
        while True:
            moment_s = ordeal.random.uniform(0, lengths_s[job])
            ending, _ = ordeal.attempt(job, kill_after_s=moment_s)
            if ending == "killed":
                break
            assert ending == "done", ending
            lengths_s[job] = max(moment_s, 0.8 * lengths_s[job])
        kills[job] += 1
        # Now and then a job ends, so that the next one starts from another state.
        if ordeal.random.random() < 0.2:
            assert ordeal.attempt(job)[0] == "done"
    return kills


def fill(ordeal, disk, count):
    """Leave a random amount of room for each job. Only a job that runs out counts."""
    failures, filler = Counter(), disk / "filler"
    for job, _ in zip(cycle(ordeal.jobs), range(count)):
        for most_bytes in (2_000_000, 300_000, 30_000, 0):
            room = ordeal.random.randint(0, most_bytes)
            with filler.open("wb") as file:
                os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(disk).free - room)
            ending, _ = ordeal.attempt(job)
            filler.unlink()
            if ending != "done":
                assert "Free some space" in ending and str(disk) in ending, ending
                failures[job] += 1
                break
    return failures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--full-disks", type=int, default=40)
    parser.add_argument("--language", choices=["letters", "discover"], default="letters")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.full_disks and not options.inside:
        again = [sys.executable, "-m", "benchmarks.mishaps", *sys.argv[1:], "--inside"]
        sys.exit(subprocess.run([*NAMESPACE, *again], check=False).returncode)
    with tempfile.TemporaryDirectory() as name:
        place, disk = Path(name), Path(name) / "disk"
        disk.mkdir()
        ordeal = Ordeal(place, place / "project", options.seed, options.language)
        if options.kills:
            print("kills survived:", dict(kill(ordeal, options.kills)))
        if options.full_disks:
            subprocess.run(["mount", "-t", "tmpfs", "-o", "size=200m", "none", disk], check=True)
            try:
                ordeal.folder = shutil.copytree(ordeal.folder, disk / "project")
                print("full disks survived:", dict(fill(ordeal, disk, options.full_disks)))
                ordeal.finish()
            finally:
                subprocess.run(["umount", disk], check=True)
        else:
            ordeal.finish()
        print("changes confirmed, none lost:", ordeal.confirmed)


if __name__ == "__main__":
    main()
