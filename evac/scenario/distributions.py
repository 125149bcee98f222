"""The distributions that personal properties are drawn from."""

import math
from dataclasses import dataclass
from enum import IntEnum
from importlib import import_module
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike, NDArray


class DistributionKind(IntEnum):
    """Numbered as the deck's _DIST keywords."""

    CONSTANT = 0  # mean
    UNIFORM = 1  # low to high
    TRUNCATED_NORMAL = 2  # mean, deviation para, within low to high
    GAMMA = 3  # shape para, scale para2
    NORMAL = 4  # mean, deviation para
    LOG_NORMAL = 5  # para2 + exp(normal(mean, para)), at most high
    BETA = 6  # shapes para and para2, on 0 to 1
    TRIANGULAR = 7  # low, peak at mean, high
    WEIBULL = 8  # shape para, rate para2
    GUMBEL = 9  # rate para


@dataclass(frozen=True)
class Distribution:
    """A distribution with the deck's parameters; `DistributionKind` says which of them act."""

    kind: DistributionKind = DistributionKind.CONSTANT
    mean: float = 0.0
    para: float = 0.0
    para2: float = 0.0
    low: float = 0.0
    high: float = math.inf

    def quantile(self, probability: ArrayLike) -> NDArray[np.float64]:
        """The inverse of the cumulative distribution, for probabilities strictly between 0 and 1."""
        u = np.asarray(probability, dtype=np.float64)
        match self.kind:
            case DistributionKind.UNIFORM:
                return self.low + u * (self.high - self.low)
            case DistributionKind.TRUNCATED_NORMAL:
                return _truncated_normal(u, self.mean, self.para, self.low, self.high)
            case DistributionKind.GAMMA:
                return np.asarray(self.para2 * _special().gammaincinv(self.para, u), dtype=np.float64)
            case DistributionKind.NORMAL:
                return self.mean + self.para * _special().ndtri(u)
            case DistributionKind.LOG_NORMAL:
                ceiling = math.log(self.high - self.para2)
                return self.para2 + np.exp(_truncated_normal(u, self.mean, self.para, -math.inf, ceiling))
            case DistributionKind.BETA:
                return np.asarray(_special().betaincinv(self.para, self.para2, u))
            case DistributionKind.TRIANGULAR:
                span, rise, fall = self.high - self.low, self.mean - self.low, self.high - self.mean
                rising, falling = np.sqrt(u * span * rise), np.sqrt((1 - u) * span * fall)
                return np.where(u * span < rise, self.low + rising, self.high - falling)
            case DistributionKind.WEIBULL:
                return (-np.log1p(-u)) ** (1 / self.para) / self.para2
            case DistributionKind.GUMBEL:
                return -np.log(-np.log(u)) / self.para
        return np.full_like(u, self.mean)


def _special() -> ModuleType:
    """Imported only for the kinds that need it, since that takes longer than a small run."""
    return import_module("scipy.special")


def _truncated_normal(
    u: NDArray[np.float64], mean: float, deviation: float, low: float, high: float
) -> NDArray[np.float64]:
    if deviation == 0:
        return np.full_like(u, min(max(mean, low), high))
    if low > mean:  # mirrored, because the upper tail has no digits left near probability 1
        return -_truncated_normal(1 - u, -mean, deviation, -high, -low)
    below, up_to = _special().log_ndtr((np.array([low, high]) - mean) / deviation)
    return mean + deviation * _special().ndtri_exp(np.logaddexp(below + np.log1p(-u), up_to + np.log(u)))
