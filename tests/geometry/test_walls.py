import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evac.geometry.nearby import OUT_OF_REACH, facing, walls_near
from evac.geometry.raster import rasterise
from evac.geometry.sight import can_see, can_walk
from evac.geometry.site import on_grid
from evac.geometry.tables import EAST, NEAR_WALL, SOLID, VIEW_STEP, WEST
from evac.scenario import Grid, Segment
from evac.simulation.setup import prepare
from tests.support.runs import EAST_EXIT, cluttered_floors, floor, plain_sight, scenario_of

POINTS = st.tuples(st.floats(0.01, 9.99), st.floats(0.01, 5.99))


def site_of(records):
    return prepare(scenario_of(records), use_cache=False).site


def corners_of(site):
    corners = site.walls[site.walls["length"] == 0]
    return sorted(zip(corners["x"].round(6), corners["y"].round(6), strict=True))


def test_a_block_is_solid_and_has_four_corners():
    site = site_of(floor() + EAST_EXIT + "&OBST XB=2,3,1,2,0,2 /")
    solid = on_grid(site.cells, site.levels[0]) & SOLID != 0
    assert solid.sum() == 16 and solid[8:12, 4:8].all()
    assert corners_of(site) == [(2, 1), (2, 2), (3, 1), (3, 2)]


def test_a_thin_wall_blocks_a_face_and_has_a_corner_only_at_a_free_end():
    site = site_of(floor() + EAST_EXIT + "&OBST XB=5,5,0,3,0,2 /")
    cells = on_grid(site.cells, site.levels[0])
    assert not (cells & SOLID).any()
    assert (cells[19, :12] & EAST).all() and (cells[20, :12] & WEST).all() and not cells[19, 12] & EAST
    assert corners_of(site) == [(5, 3)]


def test_an_exit_is_a_gap_in_its_wall():
    site = site_of(floor() + EAST_EXIT)
    (wall,) = site.walls[site.walls["end_gap"] > site.walls["first_gap"]]
    gap = site.gaps[wall.first_gap]
    assert (wall.x, wall.y + gap.start * wall.ty, wall.y + gap.end * wall.ty) == pytest.approx((10, 2, 4))


def test_an_exit_in_open_space_is_a_block_from_behind_that_does_not_hide():
    site = site_of(floor() + "&EXIT ID='E', IOR=1, XB=5,5,2,4,1,1 /")
    level = site.levels[0]
    assert not can_walk(site, level, 7.0, 3.1, 4.0, 3.1)
    assert can_see(site, level, 7.0, 3.1, 4.0, 3.1)


def test_slanted_walls_enclose_the_cells_whose_centres_are_inside():
    corners = [(0.1, 0.1), (7.9, 0.3), (0.3, 7.7), (0.1, 0.1)]
    walls = [Segment(*corners[k], *corners[k + 1]) for k in range(3)]
    raster = rasterise(walls, Grid(0, 0, 0.5, 0.5, 16, 16))
    x, y = np.meshgrid(np.arange(0.25, 8, 0.5), np.arange(0.25, 8, 0.5), indexing="ij")
    is_left = [(w.x1 - w.x0) * (y - w.y0) - (w.y1 - w.y0) * (x - w.x0) > 0 for w in walls]
    assert ((raster.zones >= 0) == np.all(is_left, axis=0)).all()


def around(site, x, y):
    return site.surroundings[int(x * 4) * 24 + int(y * 4)]


@given(cluttered_floors(), st.lists(POINTS, min_size=10, max_size=10))
def test_a_tile_lists_every_wall_in_reach(records, points):
    site = site_of(records + EAST_EXIT)
    for x, y in points:
        first, end = walls_near(site, site.levels[0], x, y)
        distances = [facing(wall, x, y)[0] for wall in site.walls]
        in_reach = {k for k, distance in enumerate(distances) if distance <= site.levels[0].wall_reach}
        assert in_reach <= set(site.tile_walls[first:end])
        assert around(site, x, y) & NEAR_WALL or not in_reach
        assert min(distances) < OUT_OF_REACH or site.cells[int(x * 4) * 24 + int(y * 4)] & SOLID


@given(cluttered_floors(), st.lists(st.tuples(POINTS, POINTS), min_size=20, max_size=20))
def test_the_short_cut_of_sight_agrees_with_the_walk(records, pairs):
    site = site_of(records + EAST_EXIT)
    for start, end in np.add(pairs, [[0.0013, 0.0007], [0.0003, 0.0019]]):  # off the exact ties
        walked = plain_sight(site, *start, *end)
        assert can_walk(site, site.levels[0], *start, *end) == walked


def crosses(wall, start, end):
    (ax, ay), (bx, by) = ((x - wall.x, y - wall.y) for x, y in (start, end))
    before, after = ay * wall.tx - ax * wall.ty, by * wall.tx - bx * wall.ty
    if before * after >= 0:
        return False
    share = before / (before - after)
    return 1e-6 < (ax + share * (bx - ax)) * wall.tx + (ay + share * (by - ay)) * wall.ty < wall.length - 1e-6


@given(cluttered_floors(), st.lists(st.tuples(POINTS, POINTS), min_size=30, max_size=30))
def test_no_wall_hides_anybody_within_the_open_view(records, pairs):
    site = site_of(records + EAST_EXIT)
    for start, end in pairs:
        is_open = not any(site.cells[int(x * 4) * 24 + int(y * 4)] & SOLID for x, y in (start, end))
        if is_open and any(crosses(wall, start, end) for wall in site.walls):
            assert np.hypot(*np.subtract(end, start)) >= VIEW_STEP * (around(site, *start) % NEAR_WALL) - 1e-5


@pytest.mark.parametrize("cells", [(120, 120), (60, 240), (300, 60)])
def test_long_lines_of_sight_agree_with_the_walk(cells):
    """Between pillars and thin walls, on square and oblong cells."""
    chance = np.random.default_rng(1)
    sizes = [(1, 1), (0, 2), (2, 0)] * 9
    obstacles = "".join(
        f"&OBST XB={x},{x + width},{y},{y + depth},0,2 /\n"
        for (x, y), (width, depth) in zip(chance.integers(1, 58, (27, 2)).tolist(), sizes, strict=True)
    )
    mesh = re.sub(r"IJK=\d+,\d+", "IJK={},{}".format(*cells), floor(width=60, depth=60))
    site = site_of(mesh + obstacles + "&EXIT ID='E', IOR=-1, XB=0,0,2,4,1,1 /\n")
    assert (site.levels[0].nx, site.levels[0].ny) == cells
    lines = chance.uniform(0, 60, (600, 4))
    walked = [plain_sight(site, *line) for line in lines]
    assert [can_walk(site, site.levels[0], *line) for line in lines] == walked
    assert 100 < sum(walked) < 500
