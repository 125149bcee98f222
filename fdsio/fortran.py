"""Fortran sequential files: each record is its length, its payload and its length again."""

import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdsio.errors import FormatError

StrPath = str | os.PathLike[str]
MARKER = struct.Struct("<i")


class CutShortError(FormatError):
    """The file ends in the middle of something."""


def record_size(payload: int) -> int:
    return payload + 2 * MARKER.size


def pack(layout: str, *values: Any) -> bytes:
    """One record, with a payload in the notation of `struct`."""
    size = struct.calcsize("<" + layout)
    return struct.pack(f"<i{layout}i", size, *values, size)


def pack_rows(rows: ArrayLike) -> bytes:
    """One record of reals for each row along the last axis."""
    values = np.asarray(rows, "<f4")
    width = values.shape[-1]
    words = np.full((values.size // width, width + 2), 4 * width, "<i4")
    _as_rows(words[:, 1:-1])[:] = _as_rows(np.ascontiguousarray(values).reshape(-1, width))
    return words.tobytes()


def _as_rows(words: NDArray[Any]) -> NDArray[np.void]:
    """Each row as one item, because numpy is slow to copy short rows word by word."""
    return words.view(f"V{4 * words.shape[1]}")


class RecordReader:
    """Reads records whose layout is known. `kind` names the format in messages, as in "a .fed file"."""

    def __init__(self, stream: IO[bytes], path: StrPath, kind: str) -> None:
        self.stream, self.path, self.kind = stream, path, kind
        self.size = stream.seek(0, os.SEEK_END)
        self.position = 0

    @property
    def remaining(self) -> int:
        return self.size - self.position

    def foreign(self, reason: str) -> FormatError:
        return FormatError(self.path, f"This is not {self.kind}, or it is damaged: {reason}.")

    def skip(self, size: int) -> None:
        if size > self.remaining:
            raise CutShortError(
                self.path, f"The file is cut short at {self.size} bytes, or it is not {self.kind}."
            )
        self.position += size

    def take(self, size: int) -> bytes:
        start = self.position
        self.skip(size)
        self.stream.seek(start)
        data = self.stream.read(size)
        if len(data) != size:
            raise FormatError(self.path, "The file changed while it was read.")
        return data

    def payload(self, size: int) -> bytes:
        """The next record, which must have this many bytes."""
        start = self.position
        (length,) = MARKER.unpack(self.take(MARKER.size))
        if length == size:
            rest = self.take(size + MARKER.size)
            if rest[size:] == MARKER.pack(size):
                return rest[:size]
        raise self.foreign(f"the record at byte {start} should hold {size} bytes")

    def unpack(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack("<" + layout, self.payload(struct.calcsize("<" + layout)))

    def rows(self, count: int, width: int) -> NDArray[np.float32]:
        """`count` records of `width` reals each, as [record, value]."""
        start = self.position
        words = np.frombuffer(self.take(count * record_size(4 * width)), "<i4").reshape(count, width + 2)
        if (words[:, 0] != 4 * width).any() or (words[:, -1] != 4 * width).any():
            raise self.foreign(f"the records from byte {start} on should hold {width} reals each")
        return _as_rows(words[:, 1:-1]).copy().view("<f4").astype(np.float32, copy=False)

    def grid_size(self, *tail: int) -> tuple[int, int]:
        """A record of nx, ny and then the given constants."""
        nx, ny, *rest = self.unpack(f"{2 + len(tail)}i")
        if nx < 1 or ny < 1 or tuple(rest) != tail:
            raise self.foreign(f"{(nx, ny, *rest)} is not the size of a grid")
        return nx, ny


@contextmanager
def readable(path: StrPath) -> Iterator[IO[bytes]]:
    """Open a file. What the system refuses, now or while it is read, becomes a FormatError."""
    try:
        with Path(path).open("rb") as stream:
            yield stream
    except OSError as error:
        raise FormatError(path, f"The file cannot be read: {error.strerror or error}.") from error


@contextmanager
def open_records(path: StrPath, kind: str) -> Iterator[RecordReader]:
    with readable(path) as stream:
        yield RecordReader(stream, path, kind)
