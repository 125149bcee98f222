import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph, linalg

from evac.guidance import dissection
from evac.guidance.sparse_factors import SparseFactors


def random_grid(chance, nx, ny, clutter):
    """Conductances with solids, thin walls, unequal cells and ground in every region; and their matrix."""
    is_open = chance.random((nx, ny)) >= clutter
    for _ in range(chance.integers(4)):  # often up to the edges
        (i0, i1), (j0, j1) = (np.sort(chance.integers(-n, 2 * n, 2).clip(0)) for n in (nx, ny))
        is_open[i0:i1, j0:j1] = False
    is_open[chance.integers(nx), chance.integers(ny)] = True
    east, north = np.zeros((2, nx, ny))
    east[:-1] = 0.4 * (is_open[:-1] & is_open[1:] & (chance.random((nx - 1, ny)) >= clutter))
    north[:, :-1] = 2.5 * (is_open[:, :-1] & is_open[:, 1:] & (chance.random((nx, ny - 1)) >= clutter))
    links = sparse.csr_array((nx * ny, nx * ny))
    for values, offset in ((east, ny), (north, 1)):
        (low,) = np.nonzero(values.ravel())
        links += sparse.coo_array((values.ravel()[low], (low, low + offset)), shape=links.shape)
    regions, ground = csgraph.connected_components(links, directed=False)[1], np.zeros(nx * ny)
    ground[np.unique(regions, return_index=True)[1]] = 1.0
    matrix = csgraph.laplacian(links + links.T) + sparse.diags_array(ground)
    return (east, north, ground.reshape(nx, ny) * is_open), is_open, sparse.csc_array(matrix)


@pytest.mark.parametrize("kind", [dissection.Dissection, SparseFactors])
@settings(max_examples=25)
@given(st.integers(1, 110), st.integers(1, 70), st.sampled_from([0, 0.001, 0.05, 0.4]), st.integers(0, 99))
@example(1, 1, 0, 0)
@example(300, 270, 0.001, 1)  # more than one stack
def test_the_potentials_are_those_of_scipys_direct_solve(kind, nx, ny, clutter, seed):
    chance = np.random.default_rng(seed)
    grid, is_open, matrix = random_grid(chance, nx, ny, clutter)
    cell, case = chance.choice(np.flatnonzero(is_open), 12), np.arange(12) % 3
    inflow, solver = chance.normal(size=12), kind(*grid)
    inflows = sparse.coo_array((inflow, (cell, case)), shape=(nx * ny, 3)).toarray()
    expected = linalg.spsolve(matrix, inflows).reshape(nx, ny, 3)[is_open]
    found = solver.solve(solver.number.ravel()[cell], case, inflow)[solver.number[is_open]]
    np.testing.assert_allclose(found, expected, atol=1e-8 * abs(expected).max())


def test_boxes_may_be_wholly_solid():
    east, north, ground = np.zeros((3, 150, 70))
    east[:3, 0], ground[0, 0] = 2.0, 1.0
    solver = dissection.Dissection(east, north, ground)
    potentials = solver.solve(solver.number[3, :1], np.zeros(1, int), np.ones(1))
    assert potentials[solver.number[:5, 0], 0] == pytest.approx([1, 1.5, 2, 2.5, 0])
