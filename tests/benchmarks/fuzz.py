"""The long fuzz run: damaged files for every parser of ours. It also finds crashes and hangs, since
each stretch of cases runs in a process of its own. Linux only."""

import argparse
import gc
import os
import re
import resource
import signal
import sys
import tempfile
from pathlib import Path

from support.fuzzing import fuzz
from support.parsers import targets

_SLOW_S, _HUNG_S, _MEMORY_BYTES = 2, 8, 6 << 30


def _stretch(name, target, folder, cases, pipe):
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    for case in cases:
        os.write(pipe, f"{case}\n".encode())
        signal.setitimer(signal.ITIMER_PROF, _HUNG_S)
        for finding in fuzz(name, target, folder, [case], slow_s=_SLOW_S):
            os.write(pipe, f"{case}\t{finding.what!a}\n".encode())


def findings(name, target, folder, cases):
    # The encoders that made the samples own threads, which a forked process would wait for.
    gc.collect()
    while cases:
        heard, told = os.pipe()
        if not (child := os.fork()):
            try:
                _stretch(name, target, folder, cases, told)
            finally:
                os._exit(0)
        os.close(told)
        with os.fdopen(heard) as pipe:
            lines = [line.rstrip("\n").split("\t") for line in pipe]
        yield from ((int(line[0]), line[1]) for line in lines if line[1:])
        last, ending = int(lines[-1][0]), os.WTERMSIG(os.waitpid(child, 0)[1])
        if ending:
            yield last, "hung" if ending == signal.SIGPROF else f"died of signal {ending}"
            for file, content in target.samples.items():
                (folder / file).write_bytes(content)
        cases = range(last + 1, cases.stop)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the parsers to fuzz; else all")
    parser.add_argument("--cases", type=int, default=500, help="for each parser")
    parser.add_argument("--first", type=int, default=0, help="the first case's number")
    options, total = parser.parse_args(), 0
    with tempfile.TemporaryDirectory() as place:
        for name, target in targets(Path(place)).items():
            if options.names and name not in options.names:
                continue
            for file, content in target.samples.items():  # Loads and compiles what it needs.
                (Path(place) / file).write_bytes(content)
                target.read(Path(place) / file)
            began, kinds = os.times().children_user, {}
            cases = range(options.first, options.first + options.cases)
            for case, what in findings(name, target, Path(place), cases):
                kinds.setdefault(re.sub(r"(?<=:\d)(\d*): .*", r"\1", what), []).append((case, what))
                total += 1
            print(f"{name}: {len(cases)} cases in {os.times().children_user - began:.0f} CPU s")
            for found in kinds.values():
                print(f"  {len(found)} like case {found[0][0]}: {found[0][1]}", flush=True)
    print(f"{total} findings")
    sys.exit(bool(total))


if __name__ == "__main__":
    main()
