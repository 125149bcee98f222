"""Eight or sixteen people at a time.

In plain Python, lanes are numpy arrays; compiled, they are vector registers.
Lanes hold single-precision numbers, 32-bit integers or truth values. Instead of branching, use `where`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numpy.typing import NDArray

from evac.compiled.vectors import (
    FAST,
    IN_LLVM,
    LANES,
    MASK,
    PAIRS,
    REALS,
    WHOLES,
    Use,
    Vector,
    common_kind,
    define,
    kind_in,
    shuffle,
)

Lanes = NDArray[Any]

_LOWEST_POWER = -60.0
_ROUNDER = 1.5 * 2**23  # adding it leaves the nearest whole number in the lowest bits
# 2 ** z for z from -0.5 to 0.5, highest order first: Chebyshev's interpolation, good to 4e-6.
_SERIES = (0.009666369, 0.055921976, 0.24022349, 0.693121045, 1.0)
_GOLDEN, _MIXING = 0x9E3779B9, ((16, 0x85EBCA6B), (13, 0xC2B2AE35))  # the finaliser of Appleby's MurmurHash3
_SET_BITS = b"".join(bytes(k for k in range(8) if byte >> k & 1).ljust(8, b"\0") for byte in range(256))


def _compiled(result: Callable[..., Any], generate: Callable[[Use], Any], *forms: tuple[Any, ...]) -> Any:
    def register(function: Callable[..., Any]) -> Callable[..., Any]:
        define(function, result, generate, *forms)
        return function

    return register


def _of_reals(name: str, use: Use, *values: Any) -> Any:
    return use.call(f"{name}.v{LANES}f32", IN_LLVM[REALS], *values)


def _address(use: Use, kind: Vector) -> Any:
    """Of element `values[1]` of the array `values[0]`. Arrays have LANES spare elements at their end."""
    start = use.scalar(1, types.intp)
    use.element([use.builder.add(start, start.type(LANES - 1))])  # for the check of bounds, where it is on
    return use.builder.bitcast(use.element([start]), IN_LLVM[kind].as_pointer())


@_compiled(
    kind_in,
    lambda use: use.builder.load(_address(use, use.result), align=4),
    (types.Array, types.Integer),
)
def load(array: NDArray[Any], start: int) -> Lanes:
    lanes = array[start : start + LANES]
    return lanes.astype(np.float32 if lanes.dtype.kind == "f" else np.int32)


def _generate_store(use: Use) -> Any:
    use.builder.store(use.values[2], _address(use, use.kinds[2]), align=4)
    return use.context.get_dummy_value()


@_compiled(lambda *_: types.void, _generate_store, (types.Array, types.Integer, Vector))
def store(array: NDArray[Any], start: int, lanes: Lanes) -> None:
    """The array has elements of the lanes' own kind."""
    array[start : start + LANES] = lanes


@_compiled(common_kind, lambda use: use.lanes(0, use.result), (types.Number,))
def each(value: float) -> Lanes:
    return np.full(LANES, value, np.int32 if isinstance(value, int | np.integer) else np.float32)


@_compiled(
    lambda _: WHOLES,
    lambda use: use.builder.add(use.lanes(0, WHOLES), IN_LLVM[WHOLES](list(range(LANES)))),
    (types.Integer,),
)
def counting_from(start: int) -> Lanes:
    return np.arange(start, start + LANES, dtype=np.int32)


@_compiled(
    lambda _, *kinds: common_kind(*kinds),
    lambda use: use.builder.select(use.values[0], use.lanes(1, use.result), use.lanes(2, use.result)),
    *((Vector, *pair) for pair in (*PAIRS, (types.Number, types.Number))),
)
def where(condition: Lanes, this: Lanes | float, that: Lanes | float) -> Lanes:
    return np.where(condition, this, that)


def _extreme(on_reals: str, on_wholes: str) -> Callable[[Use], Any]:
    def generate(use: Use) -> Any:
        both = use.lanes(0, use.result), use.lanes(1, use.result)
        if use.result == REALS:
            return _of_reals(on_reals, use, *both)
        return use.call(f"{on_wholes}.v{LANES}i32", IN_LLVM[WHOLES], *both)

    return generate


@_compiled(common_kind, _extreme("maxnum", "smax"), *PAIRS)
def larger(this: Lanes | float, that: Lanes | float) -> Lanes:
    return np.asarray(np.maximum(this, that))


@_compiled(common_kind, _extreme("minnum", "smin"), *PAIRS)
def smaller(this: Lanes | float, that: Lanes | float) -> Lanes:
    return np.asarray(np.minimum(this, that))


@_compiled(lambda _: REALS, lambda use: _of_reals("sqrt", use, use.values[0]), (Vector,))
def root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


@_compiled(lambda _: REALS, lambda use: _of_reals("rint", use, use.values[0]), (Vector,))
def rounded(lanes: Lanes) -> Lanes:
    return np.rint(lanes)


@_compiled(lambda _: WHOLES, lambda use: use.builder.fptosi(use.values[0], IN_LLVM[WHOLES]), (Vector,))
def truncated(lanes: Lanes) -> Lanes:
    return lanes.astype(np.int32)


def _generate_fraction(use: Use) -> Any:
    builder, wholes = use.builder, IN_LLVM[WHOLES]
    bits = builder.add(use.values[0], builder.mul(use.lanes(1, WHOLES), wholes([_GOLDEN] * LANES)))
    for shift, factor in _MIXING:
        bits = builder.mul(
            builder.xor(bits, builder.lshr(bits, wholes([shift] * LANES))), wholes([factor] * LANES)
        )
    top = builder.sitofp(builder.lshr(bits, wholes([8] * LANES)), IN_LLVM[REALS])
    return builder.fmul(top, IN_LLVM[REALS]([2.0**-24] * LANES))


@_compiled(lambda *_: REALS, _generate_fraction, (Vector, types.Integer))
def random_fraction(keys: Lanes, turn: int) -> Lanes:
    """From 0 to just under 1: number `turn` of each key's sequence."""
    bits = keys.astype(np.uint32) + np.uint32(int(turn) * _GOLDEN % 2**32)
    for shift, factor in _MIXING:
        bits = (bits ^ (bits >> shift)) * np.uint32(factor)
    return np.asarray((bits >> 8) * 2.0**-24, np.float32)


def _generate_power(use: Use) -> Any:
    """2 ** (n + z), where the whole number n is added to the exponent's bits."""
    builder, wholes = use.builder, IN_LLVM[WHOLES]

    def constant(value: float) -> Any:
        return IN_LLVM[REALS]([float(value)] * LANES)

    power = _of_reals("maxnum", use, use.values[0], constant(_LOWEST_POWER))
    shifted = builder.fadd(power, constant(_ROUNDER))
    rest, value = builder.fsub(power, builder.fsub(shifted, constant(_ROUNDER))), constant(_SERIES[0])
    for coefficient in _SERIES[1:]:
        value = builder.fadd(builder.fmul(value, rest, flags=FAST), constant(coefficient), flags=FAST)
    exponent = builder.shl(builder.bitcast(shifted, wholes), wholes([23] * LANES))
    return builder.bitcast(builder.add(builder.bitcast(value, wholes), exponent), IN_LLVM[REALS])


@_compiled(lambda _: REALS, _generate_power, (Vector,))
def power_of_two(power: Lanes) -> Lanes:
    """For powers up to 127. Constant below -60, because numbers near zero slow the processor down."""
    return np.exp2(np.maximum(power, _LOWEST_POWER))


def _generate_total(use: Use) -> Any:
    builder, value, width = use.builder, use.values[0], LANES
    if use.kinds[0] == MASK:
        bits = builder.bitcast(value, ir.IntType(LANES))
        return builder.ctpop(builder.zext(bits, ir.IntType(64)))
    while (width := width // 2) > 0:
        upper = builder.shuffle_vector(
            value, value, IN_LLVM[WHOLES]([(k + width) % LANES for k in range(LANES)])
        )
        value = builder.fadd(value, upper)
    return builder.fpext(builder.extract_element(value, ir.IntType(32)(0)), ir.DoubleType())


@_compiled(lambda kind: types.int64 if kind == MASK else types.float64, _generate_total, (Vector,))
def total(lanes: Lanes) -> Any:
    """The sum of reals, or how many truth values are true."""
    return lanes.sum().item()


def _generate_highest(use: Use) -> Any:
    return use.builder.fpext(
        use.call(f"vector.reduce.fmax.v{LANES}f32", ir.FloatType(), use.values[0]), ir.DoubleType()
    )


@_compiled(lambda _: types.float64, _generate_highest, (Vector,))
def highest(lanes: Lanes) -> float:
    return float(lanes.max())


def _generate_append(use: Use) -> Any:
    """Eight lanes at a time, from a table of the places of the set bits in each byte."""
    builder, eight = use.builder, ir.VectorType(ir.IntType(32), 8)
    table = use.context.insert_unique_const(builder.module, "set_bits", cgutils.make_bytearray(_SET_BITS))
    table = builder.bitcast(table, ir.VectorType(ir.IntType(8), 8).as_pointer())
    bits = builder.zext(builder.bitcast(use.values[3], ir.IntType(LANES)), cgutils.intp_t)
    length, starts = use.scalar(1, types.intp), use.lanes(2, WHOLES)
    start = shuffle(builder, starts, starts, range(8))
    for first in range(0, LANES, 8):
        byte = builder.and_(builder.lshr(bits, bits.type(first)), bits.type(255))
        places = builder.zext(builder.load(builder.gep(table, [byte]), align=1), eight)
        use.element([builder.add(length, length.type(7))])  # for the check of bounds, where it is on
        end = builder.bitcast(use.element([length]), eight.as_pointer())
        builder.store(builder.add(builder.add(start, eight([first] * 8)), places), end, align=4)
        length = builder.add(length, builder.ctpop(byte))
    return length


@_compiled(lambda *_: types.int64, _generate_append, (types.Array, types.Integer, types.Integer, Vector))
def append(array: NDArray[np.uint32], length: int, start: int, is_kept: Lanes) -> int:
    """Adds some of the integers from `start` on to a list, and returns its new length.

    What lies after the list is overwritten.
    """
    array[length : length + is_kept.sum()] = counting_from(start)[is_kept]
    return int(length + is_kept.sum())
