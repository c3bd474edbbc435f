"""Decision trees by HHEd: growing them, undoing them, and reading them back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicewright_backends.contracts import Question
from voicewright_backends.hts.contexts import question_number
from voicewright_backends.hts.streams import Group
from voicewright_backends.toolkit.estimation import edit
from voicewright_backends.toolkit.files import settings_text
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.runner import Command
from voicewright_backends.voice.blocks import read_trees
from voicewright_backends.voice.trees import Tree


@dataclass(frozen=True)
class ModelSet:
    """The models kept in a file called `file`, with their emitting states and streams."""

    job: Job
    file: str
    states: range
    groups: tuple[Group, ...]
    model_list: str
    options: Sequence[str]

    @property
    def _stem(self) -> str:
        return self.file.partition(".")[0]

    def editing(
        self,
        source: str,
        target: str,
        script: Sequence[str],
        *more: str,
        part: str = "",
        makes: Sequence[str] | None = None,
    ) -> Command:
        """Return the command that edits these models from one folder into another."""
        return edit(
            self.job,
            f"{target}/{part}{self._stem}.hed",
            script,
            source=f"{source}/{self.file}",
            target=f"{target}/{part}{self.file}",
            # Names are patterns and not triphones, and stream weights do not bear on trees.
            options=[*self.options, "-p", "-i", *more],
            model_list=self.model_list,
            makes=makes,
        )

    def growing(
        self, source: str, target: str, *, stats: str, questions: Sequence[str], least: int
    ) -> list[Command]:
        """Return a command for each state, which grows its trees while splits pay their way.

        `least` is the occupancy that a leaf needs. Several states then need `joining`.
        """
        settings = settings_text({"MINLEAFOCC": least, "TREEMERGE": "F"})
        limits = self.job.write(f"{target}/{self._stem}.settings", settings)
        rows = [line.split()[3:] for line in self.job.read(stats).splitlines()]
        commands = []
        for state, occupancy in zip(self.states, np.array(rows, float).sum(axis=0), strict=True):
            part, trees = f"state{state}." * (len(self.states) > 1), self._trees(target, state)
            script = ["TR 0", f"RO 0 {stats}", *questions, "TR 1"]
            # HHEd's own "-m" finds the same thresholds, but has one penalty for all the streams.
            script += [
                f"TB {group.least_gain(occupancy):.2f} {group.name}_s{state}_ {group.items(state)}"
                for group in self.groups
            ]
            # The other states are of no use here, and as one they take no room on disk or in JM.
            script += [f"TI spare{s} {{*.state[{s}]}}" for s in self.states if s != state]
            script.append(f"ST {trees}")
            makes = [f"{target}/{part}{self.file}", trees]
            # "-r 1" answers each question once for each model, instead of once for each node.
            more = "-C", limits, "-r", "1"
            command = self.editing(source, target, script, *more, part=part, makes=makes)
            commands.append(replace(command, mark="TB: Stats", marks=len(self.groups)))
        return commands

    def joining(self, source: str, target: str) -> Command:
        script = [
            f"JM {target}/state{state}.{self.file} {group.items(state)}"
            for state in self.states
            for group in self.groups
        ]
        return self.editing(source, target, script)

    def untying(self, source: str, target: str) -> Command:
        # Where one tree has all the streams, HHEd ties the state itself.
        whole = len(self.groups) == 1
        script = [
            f"UT {{*.state[{state}]}}" if whole else f"UT {group.items(state)}"
            for state in self.states
            for group in self.groups
        ]
        return self.editing(source, target, script)

    def converting(self, source: str, target: str, *, trees: str) -> Command:
        """Return the command that writes the trees and leaves, for `converted` to read."""
        place = f"{target}/{self._stem}"
        script = [f"LT {self._trees(trees, state)}" for state in self.states]
        makes = [f"{place}/{kind}.{g.first}" for g in self.groups for kind in ("trees", "pdf")]
        return self.editing(source, target, [*script, f"CT {place}", f"CM {place}"], makes=makes)

    def converted(self, target: str, group: Group, *, first_question: int = 0) -> tuple[Tree, ...]:
        """Return a group's trees, with each question under its number in the voice."""
        place, asked = f"{target}/{self._stem}", list[Question]()
        try:
            trees = read_trees(
                self.job.read(f"{place}/trees.{group.first}"),
                (self.job.folder / place / f"pdf.{group.first}").read_bytes(),
                count=len(self.states),
                dims=sum(group.widths),
                voicing=group.multi_space,
                questions=asked,
            )
        except ValueError as error:
            raise self.job.runner.failure(
                f"What HHEd made cannot be read because {error}. Check that the toolkit's folder "
                "holds HTS 2.3, unchanged."
            ) from error
        numbers = np.array([first_question + question_number(q.name) for q in asked], np.int32)
        for tree in trees:
            tree.nodes[:, 0] = numbers[tree.nodes[:, 0]]
        return trees

    def _trees(self, folder: str, state: int) -> str:
        return f"{folder}/state{state}.{self._stem}.trees"
