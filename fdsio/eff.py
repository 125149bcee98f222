"""CHID_evac.eff: the guidance field of each door."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdsio.atomic import whole_file
from fdsio.fortran import StrPath, open_records, pack, pack_rows

_CELLS_AT_ONCE = 2**14  # their records stay in the processor's cache


def read_eff(path: StrPath) -> list[NDArray[np.float32]]:
    """Each field as [nx + 2, ny + 2, 2]: u on a cell's high-x face, v on its high-y face; ghosts too."""
    with open_records(path, "an .eff file") as records:
        (count,) = records.unpack("i")
        if count < 0:
            raise records.foreign(f"it claims {count} fields")
        fields = []
        for number in range(1, count + 1):
            nx, ny = records.grid_size(1)
            fields.append(records.rows((nx + 2) * (ny + 2), 2).reshape(nx + 2, ny + 2, 2))
            if not np.isfinite(fields[-1]).all():
                raise records.foreign(f"field {number} holds values that are not numbers")
        if records.remaining:
            raise records.foreign(f"{records.remaining} bytes follow its last field")
    return fields


def write_eff(path: StrPath, fields: Sequence[ArrayLike]) -> None:
    """Write fields shaped as `read_eff` returns them."""
    with whole_file(path) as scratch, scratch.open("wb") as stream:
        stream.write(pack("i", len(fields)))
        for field in map(np.asarray, fields):
            if field.ndim != 3 or field.shape[2] != 2 or min(field.shape[:2]) < 3:
                raise ValueError(f"A field must be shaped [nx + 2, ny + 2, 2], not {field.shape}.")
            stream.write(pack("3i", field.shape[0] - 2, field.shape[1] - 2, 1))
            rows = _CELLS_AT_ONCE // field.shape[1] + 1
            stream.writelines(pack_rows(field[first : first + rows]) for first in range(0, len(field), rows))
