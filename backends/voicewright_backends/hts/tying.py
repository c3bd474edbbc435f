"""State tying by HHEd: MDL decision-tree clustering, untying, and reading the trees back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicewright_backends.contracts import Question
from voicewright_backends.hts.contexts import question_number
from voicewright_backends.hts.streams import StreamGroup
from voicewright_backends.toolkit.estimation import hhed_command
from voicewright_backends.toolkit.files import settings_text
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.runner import Command
from voicewright_backends.voice.hts_tree_reader import read_trees
from voicewright_backends.voice.trees import Tree


@dataclass(frozen=True)
class ModelSet:
    """Builds HHEd commands for the acoustic, duration or GV models in the model file `file`."""

    job: Job
    file: str
    states: range
    groups: tuple[StreamGroup, ...]
    model_list: str
    options: Sequence[str]

    @property
    def _stem(self) -> str:
        return self.file.partition(".")[0]

    def edit_command(
        self, source: str, target: str, script: Sequence[str], *extra: str, part: str = ""
    ) -> Command:
        """Return the command that edits these models from one folder into another."""
        return hhed_command(
            self.job,
            f"{target}/{part}{self._stem}.hed",
            script,
            source=f"{source}/{self.file}",
            target=f"{target}/{part}{self.file}",
            # Names are patterns and not triphones, and stream weights do not bear on trees.
            options=[*self.options, "-p", "-i", *extra],
            model_list=self.model_list,
        )

    def cluster_commands(
        self, source: str, target: str, *, stats: str, questions: Sequence[str], least: int
    ) -> list[Command]:
        """Return an MDL clustering command for each state. With several, `join_command` follows.

        `least` is the minimum occupancy of a leaf.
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
                f"TB {group.mdl_threshold(occupancy):.2f} {group.name}_s{state}_ "
                f"{group.items(state)}"
                for group in self.groups
            ]
            # The other states are of no use here, and as one they take no room on disk or in JM.
            script += [f"TI spare{s} {{*.state[{s}]}}" for s in self.states if s != state]
            script.append(f"ST {trees}")
            outputs = [f"{target}/{part}{self.file}", trees]
            # "-r 1" answers each question once for each model, instead of once for each node.
            extra = "-C", limits, "-r", "1"
            command = self.edit_command(source, target, script, *extra, part=part)
            marks = len(self.groups)
            commands.append(replace(command, outputs=outputs, mark="TB: Stats", marks=marks))
        return commands

    def join_command(self, source: str, target: str) -> Command:
        script = [
            f"JM {target}/state{state}.{self.file} {group.items(state)}"
            for state in self.states
            for group in self.groups
        ]
        return self.edit_command(source, target, script)

    def untie_command(self, source: str, target: str) -> Command:
        # Where one tree has all the streams, HHEd ties the state itself.
        whole = len(self.groups) == 1
        script = [
            f"UT {{*.state[{state}]}}" if whole else f"UT {group.items(state)}"
            for state in self.states
            for group in self.groups
        ]
        return self.edit_command(source, target, script)

    def convert_command(self, source: str, target: str, *, trees: str) -> Command:
        """Return the command that writes the trees and leaves, for `read_converted`."""
        place = f"{target}/{self._stem}"
        script = [f"LT {self._trees(trees, state)}" for state in self.states]
        outputs = [f"{place}/{kind}.{g.first}" for g in self.groups for kind in ("trees", "pdf")]
        command = self.edit_command(source, target, [*script, f"CT {place}", f"CM {place}"])
        return replace(command, outputs=outputs)

    def read_converted(
        self, target: str, group: StreamGroup, *, first_question: int = 0
    ) -> tuple[Tree, ...]:
        """Return a group's trees, with each question under its number in the voice."""
        place, questions = f"{target}/{self._stem}", list[Question]()
        try:
            trees = read_trees(
                self.job.read(f"{place}/trees.{group.first}"),
                (self.job.folder / place / f"pdf.{group.first}").read_bytes(),
                count=len(self.states),
                dims=sum(group.widths),
                voicing=group.multi_space,
                questions=questions,
            )
        except ValueError as error:
            raise self.job.runner.failure(
                f"What HHEd made cannot be read because {error}. Check that the toolkit's folder "
                "holds HTS 2.3, unchanged."
            ) from error
        numbers = np.array([first_question + question_number(q.name) for q in questions], np.int32)
        for tree in trees:
            tree.nodes[:, 0] = numbers[tree.nodes[:, 0]]
        return trees

    def _trees(self, folder: str, state: int) -> str:
        return f"{folder}/state{state}.{self._stem}.trees"
