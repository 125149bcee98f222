import numpy as np

from evac.compiled.records import CACHE_LINE, on_cache_lines
from evac.state.person import STRIDE_LINES, TICK_LINES, Body, Person


def test_a_copy_on_cache_lines_keeps_its_rows():
    for length in (1, 3, 1000):
        people = Person.table(length)
        people["x"], people["exit_time"] = np.arange(length), -np.arange(length)
        copy = on_cache_lines(people)
        assert copy.ctypes.data % CACHE_LINE == copy.itemsize % CACHE_LINE == 0
        assert copy.tolist() == people.tolist()


def test_the_busy_fields_fill_the_lines_that_are_fetched():
    offsets = {name: field[1] for name, field in Person.dtype.fields.items()}
    assert (offsets["force_x"], offsets["index"]) == (STRIDE_LINES * CACHE_LINE, TICK_LINES * CACHE_LINE)
    assert Body.dtype.itemsize == CACHE_LINE
