"""Rows of numpy structured arrays, declared as classes so that the type checker knows their fields."""

import dataclasses
from collections.abc import Iterator
from operator import itemgetter
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar, cast, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Single = Annotated[float, np.float32]
Short = Annotated[int, np.int16]
Byte = Annotated[int, np.uint8]
Index = Annotated[int, np.int32]
Bits = Annotated[Any, np.uint64]

CACHE_LINE = 64  # bytes

_PLAIN: dict[Any, Any] = {float: np.float64, int: np.int64, bool: np.bool_}

Row = TypeVar("Row", covariant=True)


class Table(Protocol[Row]):
    """A structured array: a number selects a row, a name a column."""

    @overload
    def __getitem__(self, key: int | np.integer[Any], /) -> Row: ...
    @overload
    def __getitem__(self, key: str, /) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any], /) -> Self: ...
    def __setitem__(self, key: Any, value: Any, /) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def copy(self) -> Self: ...
    def take(self, rows: NDArray[Any], /) -> Self: ...  # quicker than indexing, which goes field by field


class _QuickRow(np.void):  # type: ignore[misc]  # as np.record does
    """A row outside compiled code. Its fields are properties, which are ten times as quick as np.record's."""

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


class Record:
    """Subclasses list their fields as annotations. They are never instantiated: `table` makes rows."""

    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls, *, fills_lines: bool = False) -> None:
        """`fills_lines` pads a row to whole cache lines. See `on_cache_lines`."""
        hints = get_type_hints(cls, include_extras=True)
        del hints["dtype"]
        if taken := [name for name in hints if hasattr(np.record, name)]:
            raise TypeError(f"Outside compiled code, numpy would hide the fields {taken} of {cls.__name__}.")
        kinds = {name: _PLAIN.get(hint) or hint.__metadata__[0] for name, hint in hints.items()}
        cls.dtype = np.dtype((_QuickRow, _aligned(kinds, CACHE_LINE if fills_lines else 1)))
        for name in kinds:
            setattr(_QuickRow, name, property(itemgetter(name)))

    @classmethod
    def table(cls, length: int) -> Table[Self]:
        """Rows of zeros."""
        return cast(Table[Self], np.zeros(length, cls.dtype))

    @classmethod
    def row(cls, **values: Any) -> Table[Self]:
        """A table of one row; fields that are not given are zero."""
        table = cls.table(1)
        for name, value in values.items():
            table[name] = value
        return table

    @classmethod
    def joined(cls, tables: list[Table[Self]]) -> Table[Self]:
        whole = np.dtype((np.void, cls.dtype.itemsize))  # numpy would copy rows field by field
        parts = [np.asarray(table, cls.dtype).view(whole) for table in (cls.table(0), *tables)]
        return cast(Table[Self], np.concatenate(parts).view(cls.dtype))


def frozen_copy(settings: Row) -> Table[Row]:  # type: ignore[misc]
    """The numbers of nested dataclasses as a table of one row, whose fields have the same names."""
    dtype, values = _numbers_of(settings)
    return cast(Table[Row], np.array([values], np.dtype((np.record, dtype))))


def _numbers_of(settings: Any) -> tuple[np.dtype[Any], tuple[Any, ...]]:
    kinds, values = {}, []
    for field in dataclasses.fields(settings):
        value = getattr(settings, field.name)
        if field.type in _PLAIN:
            kinds[field.name] = _PLAIN[field.type]
        elif dataclasses.is_dataclass(field.type):
            kinds[field.name], value = _numbers_of(value)
        else:
            continue
        values.append(value)
    return _aligned(kinds), tuple(values)


def _aligned(kinds: dict[str, Any], multiple: int = 1) -> np.dtype[Any]:
    size = np.dtype(list(kinds.items()), align=True).itemsize
    layout = {"names": list(kinds), "formats": list(kinds.values()), "itemsize": size + -size % multiple}
    return np.dtype(cast(Any, layout), align=True)


def on_cache_lines(table: Table[Row]) -> Table[Row]:
    """A copy that starts where a cache line does."""
    rows = cast(NDArray[np.void], table)
    room = np.empty(rows.nbytes + CACHE_LINE, np.uint8)
    room = room[-room.ctypes.data % CACHE_LINE :][: rows.nbytes]
    room[:] = rows.view(np.uint8)
    return cast(Table[Row], room.view(rows.dtype))


def read_only(array: Any) -> Any:
    """A view that cannot be written. Shared memory is read-only, and numba compiles for one or the other."""
    view = array.view()
    view.flags.writeable = False
    return view
