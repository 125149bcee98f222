"""Who is round a person, and which exits those of them prefer who are leaving."""

import numpy as np
from numpy.typing import NDArray

from evac.compiled.decorators import entry_point, kernel
from evac.compiled.records import Index, Record, Table
from evac.compiled.references import by_reference
from evac.geometry.sight import can_walk
from evac.state.places import gather, is_in_touch
from evac.state.world import World

STAYING, ANY_EXIT = -2, -1  # in place of an exit


class Company(Record):
    person: Index
    radius: float
    neighbours: Index
    leavers: Index
    leavers_speed: float  # the sum of their unimpeded ones
    x: float  # where to join the neighbours: their centre, or the person's own place if a wall is between
    y: float


def company_of(
    world: World, rows: NDArray[np.intp], radii: NDArray[np.float64], bound_for: NDArray[np.int32], exits: int
) -> tuple[Table[Company], NDArray[np.int32]]:
    """For people on foot, with the leavers bound for each exit. Walls hide; the fallen do not count."""
    companies, votes = Company.table(len(rows)), np.zeros((len(rows), max(exits, 1)), np.int32)
    companies["person"], companies["radius"] = rows, radii
    if len(rows):
        _look_round(world, companies, bound_for, votes)
    return companies, votes


def _look_round_all(
    tables: World, companies: Table[Company], bound_for: NDArray[np.int32], votes: NDArray[np.int32]
) -> None:
    world = by_reference(tables)
    for index in range(len(companies)):
        _count(world, companies[index], bound_for, votes, index)


@kernel
def _count(
    world: World, company: Company, bound_for: NDArray[np.int32], votes: NDArray[np.int32], index: int
) -> None:
    person, x, y = world.people[company.person], 0.0, 0.0
    level = world.site.levels[person.level]
    for k in range(gather(world, person.level, person.x, person.y, company.radius)):
        slot = world.scratch.found[k]
        other = world.bodies[slot]
        if other.person == person.index or other.is_down or not is_in_touch(world, level, person, slot):
            continue
        company.neighbours += 1
        x, y = x + other.x, y + other.y
        if bound_for[other.person] != STAYING:
            company.leavers += 1
            company.leavers_speed += world.people[other.person].calm_speed
        if bound_for[other.person] >= 0:
            votes[index, bound_for[other.person]] += 1
    company.x, company.y = person.x, person.y
    if company.neighbours > 0 and not level.is_stair:
        x, y = x / company.neighbours, y / company.neighbours
        if can_walk(world.site, level, person.x, person.y, x, y):
            company.x, company.y = x, y


_look_round = entry_point(_look_round_all, "company")
