from functools import partial

import numpy as np
import pytest

from voicewright_backends.signal.spectral_filter import spectral_filter
from voicewright_backends.signal.warped_filters import mglsa_filter, mlsa_filter


@pytest.mark.parametrize("gamma", [0, -1 / 3])
@pytest.mark.parametrize(("shift", "alpha"), [(80, 0.42), (240, 0.55)])
@pytest.mark.parametrize(("movement", "least_db"), [(0, 50), (0.1, 30)])
def test_it_gives_what_the_recursive_filters_give(gamma, shift, alpha, movement, least_db):
    random = np.random.default_rng(0)
    steady, moving = random.normal(size=(2, 25)) / np.arange(1, 26)
    mcep = steady + movement * np.sin(np.arange(300) / 8)[:, None] * moving
    source = random.normal(size=300 * shift)
    recursive = partial(mglsa_filter, gamma=gamma) if gamma else mlsa_filter
    wanted = recursive(source, mcep, alpha=alpha)
    error = spectral_filter(source, mcep, alpha=alpha, gamma=gamma) - wanted
    assert 10 * np.log10(np.sum(wanted**2) / np.sum(error**2)) > least_db
