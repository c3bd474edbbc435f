"""Training global variance (GV) models: each parameter's variance over an utterance, clustered."""

from collections.abc import Sequence

import numpy as np

from voicewright_backends.builtin.trainer.answers import Answers
from voicewright_backends.builtin.trainer.clustering import cluster
from voicewright_backends.builtin.trainer.gaussians import StreamPrior, statistics_of, sum_by_group
from voicewright_backends.contracts import Array
from voicewright_backends.voice.observations import Example
from voicewright_backends.voice.trees import Tree

_MIN_UTTERANCES = 10


def train_gv_tree(stream: str, examples: Sequence[Example], answers: Array) -> Tree:
    """Return a stream's GV tree, given (examples, questions) answers about whole utterances."""
    variances = np.array([example.speech_variance(stream) for example in examples], np.float64)
    usable = ~np.isnan(variances[:, 0])
    usable |= not usable.any()
    rows = statistics_of(np.nan_to_num(variances[usable]))
    space = StreamPrior.of(rows.sum(axis=0), multi_space=False, lowest_variance=1e-14)
    clustering = cluster(
        rows, Answers.of(answers[usable]), space, penalty=1.0, least_occupancy=_MIN_UTTERANCES
    )
    by_leaf = sum_by_group(rows, clustering.leaves, clustering.leaf_count)
    means, gv_variances, _ = clustering.fit(by_leaf, space, shrinkage=1.0)
    return Tree(clustering.nodes, means, gv_variances, np.ones(len(means)))
