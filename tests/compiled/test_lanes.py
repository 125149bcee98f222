"""Each operation on lanes is compiled, and compared with its plain form."""

import numba
import numpy as np
import pytest

from evac.compiled import lanes
from evac.compiled.arithmetic import log
from evac.compiled.linking import EntryCompiler
from evac.compiled.records import Byte, Index, Record, Short, Single
from evac.compiled.rows import column_from, pick, rows_at
from evac.compiled.vectors import LANES


class Mixed(Record):
    wide: float
    narrow: Single
    flag: bool
    small: Byte
    short: Short
    first: Single
    second: Single
    third: Single
    fourth: Single
    whole: int
    last: Index


def exercise(table, picks, reals, kept, out):
    rows, x = rows_at(table, column_from(picks, lanes.counting_from(1), 2)), lanes.load(reals, 3)
    counted = lanes.counting_from(5)
    results = (
        rows.wide,
        rows.narrow,
        lanes.where(rows.flag, 1.0, 0.0),
        rows.small * 1.0,
        rows.short * 1.0,
        rows.whole * 1.0,
        rows.last * 1.0,
        lanes.power_of_two(30 * x),
        lanes.root(abs(x)) / (2 - x) + -x * lanes.each(0.5),
        lanes.where(
            ~(x < 0) & (counted != 7) | (counted >= 19), lanes.larger(x, 0.3), lanes.smaller(-0.2, x)
        ),
        lanes.smaller(counted, 9) * 1.0,
        lanes.rounded(9 * x) + 100 * lanes.truncated(9 * x) + lanes.highest(x),
        pick(reals, lanes.smaller(counted, 9)) + column_from(picks, counted - 5, lanes.each(1)),
        lanes.random_fraction(rows.last, 2**33 + 5),
        lanes.each(1.0 * (x > 0)[3] + 2.0 * (x > 0)[LANES - 1]),
        lanes.each(lanes.total(x) + lanes.total(x > 0)),
        lanes.each(log(abs(x[2]) * 1e-12) + log(abs(x[3]) * 1e4) * 1.0),
    )
    for row in range(len(results)):
        for lane in range(LANES):
            out[row, lane] = results[row][lane]
    lanes.store(reals, 1, 2 * x)
    rows.wide, rows.third = 2 * rows.narrow, rows.narrow
    return lanes.append(kept, 2, 5, x > 0)


def test_compiled_lanes_equal_numpy():
    compiled = numba.njit(exercise, pipeline_class=EntryCompiler)
    for seed in range(5):
        chance, table = np.random.default_rng(seed), Mixed.table(50)
        for name in ("wide", "narrow", "short", "whole", "last"):
            table[name] = chance.uniform(-3e4, 3e4, 50)
        table["flag"], table["small"] = chance.random(50) < 0.5, chance.integers(0, 256, 50)
        picks, reals = (
            chance.integers(0, 50, (20, 4), np.uint32),
            chance.uniform(-1, 1, 20).astype(np.float32),
        )
        results = []
        for function in (exercise, compiled):
            kept, out = np.zeros(20, np.uint32), np.zeros((17, LANES))
            written, stored = table.copy(), reals.copy()
            length = function(written, picks, stored, kept, out)
            results.append(((kept[:length].tolist(), written.tolist(), stored.tolist()), out))
        assert results[1][0] == results[0][0]
        assert results[1][1] == pytest.approx(results[0][1], rel=1e-5, abs=0)


def test_the_quick_logarithm_is_the_logarithm():
    for value in np.geomspace(1e-300, 1e300, 2001):
        assert log(value) == pytest.approx(np.log(value), abs=1e-8)
