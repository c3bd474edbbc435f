"""Global variance (GV) models by HTS: a recording's variances are one frame of a one-state HMM."""

from collections.abc import Sequence

import numpy as np

from voicewright_backends.contracts import Array, Question
from voicewright_backends.hts.contexts import Contexts
from voicewright_backends.hts.streams import StreamGroup, floors_text, options_text
from voicewright_backends.hts.tying import ModelSet
from voicewright_backends.toolkit.estimation import MODELS, reestimate
from voicewright_backends.toolkit.files import feature_bytes, lines, mlf_text
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.models import chain, model_set, multi_stream_state
from voicewright_backends.toolkit.runner import Report, parts_of
from voicewright_backends.voice.observations import Example
from voicewright_backends.voice.trees import Tree

_STREAMS = ("mcep", "log_f0")
_MIN_UTTERANCES = 10
_LIST = "input/gv/list"


class GlobalVariance:
    """Trains and clusters the GV models, leaving out labelled pauses and unvoiced frames."""

    def __init__(
        self,
        job: Job,
        examples: Sequence[Example],
        questions: Sequence[Question],
        options: Sequence[str],
    ) -> None:
        self._job, self._options = job, options
        self._variances = [_variance_table(examples, name) for name in _STREAMS]
        labels = [example.segments[0].label for example in examples]
        self._contexts = Contexts.of(labels, ["gv"] * len(labels), questions)
        numbered = enumerate(zip(_STREAMS, self._variances, strict=True), start=1)
        groups = tuple(StreamGroup(name, n, (table.shape[1],)) for n, (name, table) in numbered)
        self._models = ModelSet(job, MODELS, range(2, 3), groups, _LIST, options)

    def train(self, folder: str, report: Report) -> None:
        job, models, names = self._job, self._models, self._contexts.names
        files = [
            job.write(f"input/gv/gv{number}.cmp", feature_bytes(row[None], shift_s=0.005))
            for number, row in enumerate(np.hstack(self._variances))
        ]
        labels = {f"gv{number}": [name] for number, name in enumerate(names)}
        mlf = job.write("input/gv/labels.mlf", mlf_text(labels))
        job.write(_LIST, lines(dict.fromkeys(names)))
        variances = [t.var(axis=0) + (0.01 * t.mean(axis=0)) ** 2 for t in self._variances]
        state = multi_stream_state([table.mean(axis=0) for table in self._variances], variances)
        preamble = options_text(models.groups) + floors_text([0.01 * s for s in variances])
        flat, untied, tied = (f"{folder}/{name}" for name in ("flat", "untied", "tied"))
        job.write(f"{flat}/{MODELS}", model_set(preamble, dict.fromkeys(names, chain([state]))))

        def estimate(source: str, target: str, report: Report) -> None:
            options = [*self._options, "-I", mlf, "-m", "1", "-u", "mv"]
            reestimate(job, source, target, report, files=files, options=options, model_list=_LIST)

        first, second = parts_of(report, 2)
        estimate(flat, untied, first)
        questions, stats = self._contexts.script, f"{untied}/stats"
        job.runner.run(
            *models.cluster_commands(
                untied, tied, stats=stats, questions=questions, least=_MIN_UTTERANCES
            )
        )
        estimate(tied, folder, second)
        job.runner.run(models.convert_command(folder, folder, trees=tied))

    def trees(self, folder: str, *, first_question: int) -> dict[str, Tree]:
        return {
            group.name: self._models.read_converted(folder, group, first_question=first_question)[0]
            for group in self._models.groups
        }


def _variance_table(examples: Sequence[Example], stream: str) -> Array:
    """Return (examples, dims). A recording with no voiced speech takes the mean of the others."""
    table = np.array([example.speech_variance(stream) for example in examples], np.float64)
    known = ~np.isnan(table[:, 0])
    table[~known] = table[known].mean(axis=0) if known.any() else 0
    return np.maximum(table, 1e-8)
