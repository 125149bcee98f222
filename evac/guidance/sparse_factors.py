"""What `Dissection` solves, by scipy's general method: quicker for a small or mostly solid grid."""

from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from evac.geometry.raster import Indices
from evac.guidance.dissection import Values


@cache
def _scipys_blas() -> Any:
    """It is a copy of its own, which a limit on threads misses if that was set before the import."""
    return ThreadpoolController().select(user_api="blas")


class SparseFactors:
    def __init__(self, east: Values, north: Values, ground: Values) -> None:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        degree = east + north + np.roll(east, 1, axis=0) + np.roll(north, 1, axis=1) + ground
        is_used = degree > 0
        self.number = number = np.cumsum(is_used).reshape(degree.shape) - 1  # only means something if used
        low = np.r_[number[east > 0], number[north > 0]]
        high = np.r_[number[1:][east[:-1] > 0], number[:, 1:][north[:, :-1] > 0]]
        diagonal = sparse.diags_array(degree[is_used])
        links = sparse.coo_array((np.r_[east[east > 0], north[north > 0]], (low, high)), shape=diagonal.shape)
        with _scipys_blas().limit(limits=1):
            self._factors = splu(
                sparse.csc_array(diagonal - links - links.T),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )

    def solve(self, cell: Indices, case: Indices, inflow: Values) -> Values:
        inflows = np.zeros((self._factors.shape[0], case.max() + 1), order="F")
        np.add.at(inflows, (cell, case), inflow)
        with _scipys_blas().limit(limits=1):
            return np.asarray(self._factors.solve(inflows))
