"""Arithmetic that runs too often to call the C library for it."""

import math
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from evac.compiled.decorators import inline_kernel, vector_kernel

# In a kernel, `float` and `int` keep the width of their argument. These two widen it.
double, whole = cast(type[float], np.float64), cast(type[int], np.int64)

Real = TypeVar("Real", float, NDArray[Any])  # a number, or lanes

_LOG_2, _ROOT_OF_HALF_BITS = math.log(2), np.float64(math.sqrt(0.5)).view(np.int64)


# Constants for lanes: one Python float would turn a whole expression into double precision.
ZERO, ONE, TINY = np.float32(0.0), np.float32(1.0), np.float32(1e-12)


@vector_kernel
def larger(a: np.float32, b: np.float32) -> np.float32:
    return a if a > b else b


@vector_kernel
def smaller(a: np.float32, b: np.float32) -> np.float32:
    return a if a < b else b


@inline_kernel
def norm(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y)


@inline_kernel
def unit(x: float, y: float) -> tuple[float, float]:
    """The direction of a vector; zero for zero."""
    scale = double(1 / max(norm(x, y), 1e-300))
    return x * scale, y * scale


@inline_kernel
def wrapped(angle: float) -> float:
    """The same angle between -pi and pi."""
    return angle - math.tau * np.rint(angle * (1 / math.tau))


@inline_kernel
def cos_sin(angle: Real) -> tuple[Real, Real]:
    """For angles between -pi and pi, to 1e-7: the series at a quarter of the angle, doubled twice."""
    quarter = 0.25 * angle
    q2 = quarter * quarter
    sin = quarter * (1 + q2 * (-1 / 6 + q2 * (1 / 120 + q2 * (-1 / 5040 + q2 * (1 / 362880)))))
    cos = 1 + q2 * (-1 / 2 + q2 * (1 / 24 + q2 * (-1 / 720 + q2 * (1 / 40320 + q2 * (-1 / 3628800)))))
    cos, sin = cos * cos - sin * sin, 2 * cos * sin
    return cos * cos - sin * sin, 2 * cos * sin


@inline_kernel
def log(value: float) -> float:
    """Of a positive number, to 1e-8: its exponent's bits, and the series of artanh for the rest."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_OF_HALF_BITS) >> 52
    rest = np.int64(bits - (exponent << 52)).view(np.float64)  # from 0.71 to 1.41
    t = (rest - 1) / (rest + 1)
    t2 = t * t
    return double(
        exponent * _LOG_2 + t * (2 + t2 * (2 / 3) + t2 * t2 * (2 / 5 + t2 * (2 / 7) + t2 * t2 * (2 / 9)))
    )


@inline_kernel
def bearing(x: float, y: float) -> float:
    """atan2(y, x) of a unit vector, to 1e-4 rad: the series of the arc tangent, at half the angle."""
    across, along = min(abs(x), abs(y)), max(abs(x), abs(y))
    t = across / (1 + along)  # the tangent of half the angle, at most 0.42
    t2 = t * t
    angle = 2 * t * (1 + t2 * (-1 / 3 + t2 * (1 / 5 + t2 * (-1 / 7 + t2 * (1 / 9)))))
    angle = angle if abs(x) >= abs(y) else math.pi / 2 - angle
    return math.copysign(angle if x >= 0 else math.pi - angle, y)
