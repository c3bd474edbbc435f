"""The AdamW optimiser (Loshchilov and Hutter 2019), which trains all the small networks."""

from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array


@dataclass(frozen=True, kw_only=True)
class AdamW:
    """Adam with decoupled weight decay. The caller keeps the moments, so that it can save them
    and update slices in parallel. `epsilon` is added to the root of the second moment before bias
    correction, or with `epsilon_after_correction` after it."""

    beta1: float = 0.9
    beta2: float
    weight_decay: float
    epsilon: float
    epsilon_after_correction: bool = False

    def step(
        self, weights: Array, gradient: Array, moments: tuple[Array, Array], rate: float, count: int
    ) -> None:
        """Update `weights` and the first and second `moments` in place. `count` starts at 1."""
        first, second = moments
        # The small term keeps an unused weight's momentum from decaying to slow subnormal numbers.
        gradient = gradient + 1e-12
        first += (1 - self.beta1) * (gradient - first)
        second += (1 - self.beta2) * (gradient * gradient - second)
        root_bias = (1 - self.beta2**count) ** 0.5
        correction = root_bias / (1 - self.beta1**count)
        epsilon = self.epsilon * root_bias if self.epsilon_after_correction else self.epsilon
        weights *= 1 - rate * self.weight_decay
        weights -= rate * correction * first / (np.sqrt(second) + epsilon)
