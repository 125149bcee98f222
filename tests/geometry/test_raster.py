import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array, csgraph

from evac.geometry.raster import _regions
from evac.geometry.tables import EAST, NORTH, SOUTH


@given(st.integers(1, 60), st.integers(1, 60), st.floats(0, 1), st.integers(0, 99))
def test_regions_are_the_connected_components_that_scipy_finds(nx, ny, share_of_walls, seed):
    east, north = np.random.default_rng(seed).random((2, nx, ny)) < share_of_walls
    east[-1] = north[:, -1] = True
    cells = (EAST * east + NORTH * north + SOUTH * np.roll(north, 1, axis=1)).astype(np.uint8)
    eastward, northward = np.flatnonzero(~east), np.flatnonzero(~north)
    pairs = np.r_[eastward, northward], np.r_[eastward + ny, northward + 1]
    links = coo_array((np.ones(len(pairs[0])), pairs), shape=(nx * ny, nx * ny))
    assert (_regions(cells).ravel() == csgraph.connected_components(links, directed=False)[1]).all()
