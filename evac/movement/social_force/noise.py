"""Unsteady legs: a random acceleration, held until the next is drawn."""

import math
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evac.compiled.arithmetic import cos_sin
from evac.compiled.decorators import inline_kernel
from evac.compiled.lanes import Lanes, random_fraction, root, smaller, truncated, where
from evac.compiled.rows import pick
from evac.scenario import Forces
from evac.state.world import World

Triple = tuple[Lanes, Lanes, Lanes]  # along x, along y, and turning

_NOISE_SPEED = 1.3  # m/s, the unimpeded speed for which the noise's variance is given
_DRAWS = 5.0  # in a relaxation time, on average
_QUANTILES = 4096


def noise_quantiles(rules: Forces) -> NDArray[np.float32]:
    """Equally likely values of the normal law, cut off, for a walker of the standard speed."""
    return (math.sqrt(rules.noise_variance) * _standard_quantiles(rules.noise_cut)).astype("f4")


@lru_cache(maxsize=8)
def _standard_quantiles(cut: float) -> NDArray[np.float64]:
    law = NormalDist()
    shares = 0.5 + (2 * law.cdf(cut) - 1) * ((np.arange(_QUANTILES) + 0.5) / _QUANTILES - 0.5)
    return np.array([law.inv_cdf(share) for share in shares])


@inline_kernel
def next_noise(
    world: World, quantiles: NDArray[np.float32], people: Any, is_able: Lanes, span: Lanes
) -> Triple:
    """For the coming `span` of seconds. It is ten times as large in a jam."""
    time, keys, speed = world.time[0], people.noise_key, people.speed
    is_due = is_able & (random_fraction(keys, 3 * time.tick) < _DRAWS * span * people.relaxation_rate)
    scatter = pick(quantiles, truncated(random_fraction(keys, 3 * time.tick + 1) * _QUANTILES))
    scatter = (
        scatter * speed * where((people.ux != 0) | (people.uy != 0), 1 / _NOISE_SPEED, 0.1 / _NOISE_SPEED)
    )
    pace = root(people.vx * people.vx + people.vy * people.vy) / (speed + 1e-6)
    size = abs(world.settings[0].forces.noise_mean + scatter) * 10 * (1 - smaller(0.9, pace))
    size = size * root(time.tick_length / (span + 1e-12))  # a longer hold must not carry a body farther
    cos, sin = cos_sin(math.tau * (random_fraction(keys, 3 * time.tick + 2) - 0.5))
    return (
        where(is_due, people.smoke_factor * size * cos, people.noise_x),
        where(is_due, people.smoke_factor * size * sin, people.noise_y),
        where(is_due, where(sin < 0, size, -size), people.noise_spin),
    )
