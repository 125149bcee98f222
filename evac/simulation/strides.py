"""The stage in which everybody moves, and shows the others where they have come to."""

from evac.compiled.decorators import inline_kernel, kernel
from evac.geometry.tables import NEAR_PORTAL, ON_SLOPE, Level
from evac.movement import interface
from evac.movement.dozing import sits_out
from evac.movement.interface import ModelState
from evac.simulation.berth import keep_clear
from evac.simulation.doors import end_stride
from evac.simulation.driving import roll
from evac.state.lookahead import fetch_for_new_cell, person_in
from evac.state.person import STRIDE_LINES, Person
from evac.state.places import publish_centre, publish_shoulders
from evac.state.world import BATCH, Occupancy, World


@kernel
def move(model: ModelState, world: World, level: Level, occupancy: Occupancy, first: int, end: int) -> float:
    """Returns the square of the farthest that anybody has come since neighbours were listed.

    The few who leave their cell are listed for a later pass, by when its tables have been fetched.
    """
    farthest, leavers = 0.0, world.scratch.batch
    for start in range(first, end, BATCH):
        stop, count, has_any_moved = min(end, start + BATCH), 0, False
        for slot in range(start, stop):
            if not sits_out(occupancy, world.bodies[slot]):
                step = occupancy.long_step if world.bodies[slot].is_dozing else occupancy.step
                person, has_any_moved = person_in(world, slot, STRIDE_LINES), True
                farthest = max(farthest, _stride(model, world, person, step))
                if person.cell_bits & NEAR_PORTAL and world.time[0].tick >= 0:
                    world.columns.is_near_portal[slot] = 1  # for the stage that takes them in turn
                else:
                    publish_centre(world, slot, person)
                    leavers[count] = slot
                    count += not _keeps_footing(level, person)
        for place in range(count):
            fetch_for_new_cell(world, level, leavers[place])
        if has_any_moved:
            publish_shoulders(world, start, stop)
        for place in range(count):
            end_stride(world, level, leavers[place], world.people[world.bodies[leavers[place]].person])
    return farthest


@inline_kernel
def _stride(model: ModelState, world: World, person: Person, step: float) -> float:
    person.last_x, person.last_y = person.x, person.y
    if person.is_wheeled:
        roll(world, person, step)
    else:
        interface.begin_step(model, world, person, step)
        if len(world.fleet.vehicles):
            keep_clear(world, person, step)
    person.progress_made += step * (person.vx * person.way_x + person.vy * person.way_y)
    return (person.x - person.listed_x) ** 2 + (person.y - person.listed_y) ** 2


@inline_kernel
def _keeps_footing(level: Level, person: Person) -> bool:
    """Whether a stride has changed nothing but the position. Most have not."""
    east, north = person.x * level.per_dx - person.cell_i, person.y * level.per_dy - person.cell_j
    is_in_same_cell = (abs(east - 0.5) < 0.5) & (abs(north - 0.5) < 0.5)
    return is_in_same_cell & (person.cell_bits & ON_SLOPE == 0) & (not (level.is_stair | level.is_slanted))
