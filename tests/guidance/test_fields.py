import shutil

import numpy as np
import pytest
from hypothesis import given
from threadpoolctl import ThreadpoolController

from evac.geometry.site import on_grid
from evac.geometry.tables import EAST, NORTH
from evac.guidance import potential
from evac.guidance.clearance import Clearance
from evac.guidance.potential import DOOR_SPEED, field_of, guided_portals
from evac.readers import read
from evac.scenario import InputError
from evac.simulation.setup import prepare
from fdsio import read_eff
from tests.support.runs import EAST_EXIT, WEST_EXIT, cluttered_floors, floor, scenario_of


def fields_of(prepared):
    site = prepared.site
    return [field_of(site, prepared.fields, site.portals[index]) for index in guided_portals(site)]


@given(cluttered_floors())
def test_every_cell_of_the_zone_is_an_equal_source_and_no_flow_crosses_a_wall(records):
    prepared = prepare(scenario_of(records + EAST_EXIT))
    site, (field,) = prepared.site, fields_of(prepared)
    u, v = field[..., 0].astype(float), field[..., 1].astype(float)
    divergence = (u[1:-1, 1:-1] - u[:-2, 1:-1] + v[1:-1, 1:-1] - v[1:-1, :-2]) / 0.25
    inside = on_grid(site.zones, site.levels[0]) == site.portals[0].zone
    assert divergence[inside] == pytest.approx(DOOR_SPEED * 2.0 / (inside.sum() * 0.25**2), rel=1e-3)
    assert not divergence[~inside].any()
    cells = on_grid(site.cells, site.levels[0])
    assert not u[1:-2, 1:-1][cells[:-1] & EAST != 0].any() and not v[1:-1, 1:-1][cells & NORTH != 0].any()


def test_the_flow_in_a_corridor_grows_linearly_to_the_exit():
    (field,) = fields_of(prepare(scenario_of(floor() + "&EXIT ID='E', IOR=-1, XB=0,0,0,6,1,1 /")))
    assert field[:-1, 5, 0] == pytest.approx(-DOOR_SPEED * np.linspace(1, 0, 41), abs=1e-12)


def test_a_floor_is_factorised_once_for_all_its_doors(monkeypatch):
    calls, solver = [], potential.Dissection
    monkeypatch.setattr(potential, "Dissection", lambda *grid: calls.append(1) or solver(*grid))
    assert len(fields_of(prepare(scenario_of(floor() + EAST_EXIT + WEST_EXIT)))) == 2
    assert len(calls) == 1


@pytest.mark.parametrize("few_levels", [0, 8])  # one for each solver
def test_a_field_does_not_depend_on_the_other_doors_and_zones(monkeypatch, few_levels):
    walls = "&OBST XB=3,3,0,4,0,2 /\n&OBST XB=3,10,4,4,0,2 /\n&OBST XB=5,6,1,2,0,2 /\n"  # a room in an L
    places = [(0, 0, -1), (10, 0, 1), (0, 2, -1), (10, 5, 1), (10, 2, 1), (0, 4, -1), (0, 5, -1)]
    exits = [f"&EXIT ID='E{x}{y}', IOR={way}, XB={x},{x},{y},{y + 1},1,1 /\n" for x, y, way in places]
    alone = [fields_of(prepare(scenario_of(floor() + walls + each)))[0] for each in exits]
    for name, value in {"_FEW_LEVELS": few_levels, "_DOORS_AT_ONCE": 3, "_CELLS_AT_ONCE": 100}.items():
        monkeypatch.setattr(potential, name, value)
    together = prepare(scenario_of(floor() + walls + "".join(exits)))
    assert len(set(together.site.portals["zone"])) == 2
    np.testing.assert_allclose(fields_of(together), alone, rtol=1e-6, atol=1e-10 * DOOR_SPEED)


def test_the_end_of_a_long_maze_is_fed_like_any_other_cell():
    """Rounding must not gather in the cell that is held at zero potential."""
    hall = "&MESH ID='F', IJK=240,240,1, XB=0,60,0,60,0.9,1.1, EVACUATION=T, EVAC_HUMANS=T /\n"
    walls = "".join(f"&OBST XB={x},{x},{x % 2},{59 + x % 2},0,2 /\n" for x in range(1, 60))
    (field,) = fields_of(prepare(scenario_of(hall + walls + "&EXIT ID='E', IOR=1, XB=60,60,2,3,1,1 /")))
    assert field[1, 1].sum() * 0.25 == pytest.approx(DOOR_SPEED / 240**2, rel=1e-6, abs=0)


@pytest.mark.parametrize("name", ["evac_example1aA", "evac_example2cA"])
def test_directions_match_the_original(shared, name):
    prepared = prepare(read(shared / f"decks/vtt/Examples/{name}.fds"))
    site, theirs = prepared.site, read_eff(shared / f"reference/original/{name}_evac.eff")
    for door, *pair in zip(site.portals[guided_portals(site)], fields_of(prepared), theirs, strict=True):
        ours, original = (
            f[1:-1, 1:-1, 0] + f[:-2, 1:-1, 0] + 1j * (f[1:-1, 1:-1, 1] + f[1:-1, :-2, 1]) for f in pair
        )
        inside = on_grid(site.zones, site.levels[door.level]) == door.zone
        assert np.percentile(abs(np.angle(ours[inside] / original[inside], deg=True)), 99) < 1


def test_a_cache_is_reused_until_the_walls_change(tmp_path):
    first = prepare(scenario_of(floor() + EAST_EXIT + WEST_EXIT), out=tmp_path)
    first.store_caches(tmp_path)
    again = prepare(scenario_of(floor() + EAST_EXIT + WEST_EXIT, end=5), out=tmp_path)
    assert first.has_new_fields and not again.has_new_fields and (again.fields == first.fields).all()
    assert prepare(
        scenario_of(floor() + EAST_EXIT + WEST_EXIT + "&OBST XB=4,5,1,2,0,2 /"), out=tmp_path
    ).has_new_fields


@pytest.mark.parametrize(
    "change", ["&OBST XB=4,5,1,2,0,2 /", "&OBST XB=4,4,1,3,0,2 /", "&EXIT ID='N', IOR=2, XB=4,5,6,6,1,1 /"]
)
def test_a_foreign_cache_for_another_building_is_refused_and_kept(tmp_path, change):
    prepare(scenario_of(floor() + EAST_EXIT)).store_caches(tmp_path)
    (tmp_path / "case_evac.eff.json").unlink()
    before = (tmp_path / "case_evac.eff").read_bytes()
    assert not prepare(scenario_of(floor() + EAST_EXIT), out=tmp_path).has_new_fields
    with pytest.raises(InputError, match=r"case_evac\.eff.*--no-cache"):
        prepare(scenario_of(floor() + EAST_EXIT + change), out=tmp_path)
    assert (tmp_path / "case_evac.eff").read_bytes() == before


@pytest.mark.parametrize(
    "deck", ["vtt/Examples/evac_example1aA.fds", "vtt/Examples/evac_example2cA.fds", "own/alarm.fds"]
)
def test_the_caches_of_the_original_are_used(shared, tmp_path, deck):
    scenario = read(shared / "decks" / deck)
    shutil.copy(shared / f"reference/original/{scenario.chid}_evac.eff", tmp_path)
    assert not prepare(scenario, out=tmp_path).has_new_fields


def test_the_widest_passage_is_the_widest_of_the_narrowest_gaps():
    walls = "&OBST XB=5,5.25,0,6,0,2 /\n&HOLE XB=4.9,5.4,1,1.25,0,2 /\n&HOLE XB=4.9,5.4,4,4.5,0,2 /\n"
    widest = Clearance(prepare(scenario_of(floor() + EAST_EXIT + walls)).site, 0).widest_passage(0)
    assert (widest[16, 24], widest[64, 24], widest[41, 24]) == (0.5, 1.0, 0.0)


def test_the_solver_gets_one_thread_so_that_fields_are_the_same_on_any_number_of_cores(monkeypatch):
    seen, solver = [], potential.Dissection
    blas = ThreadpoolController().select(user_api="blas")
    monkeypatch.setattr(potential, "Dissection", lambda *grid: seen.extend(blas.info()) or solver(*grid))
    with blas.limit(limits=2):
        prepare(scenario_of(floor() + EAST_EXIT))
    assert [library["num_threads"] for library in seen] == [1] * len(blas.info())
