"""Once a tick, everybody decides what to do, and some work out their direction anew."""

from evac.behaviour.intention import decide, preferred_direction
from evac.compiled.decorators import inline_kernel, kernel
from evac.geometry.tables import Level
from evac.guidance.field import prefetch_field
from evac.movement import interface
from evac.movement.dozing import is_idle
from evac.movement.interface import ModelState
from evac.simulation.berth import around_vehicles
from evac.state.lookahead import fetch_some, outgrows_cache
from evac.state.world import BATCH, World


@kernel
def think(model: ModelState, world: World, level: Level, first: int, end: int) -> None:
    """For at most BATCH slots. Chance picks who steers, so they are listed instead of branched on."""
    steering, holding = _decide_all(model, world, level, first, end)
    batch = world.scratch.batch
    for place in range(steering if outgrows_cache(world) and not level.is_stair else 0):
        prefetch_field(world, level, world.people[batch[place]])
    for place in range(BATCH + 1 - holding, BATCH + 1):
        interface.strive(model, world, level, world.people[batch[place]], False)
    ways = world.scratch.ways
    for place in range(steering):  # a pass of its own, so that the next need not wait for each
        ways[place, 0], ways[place, 1] = preferred_direction(world, level, world.people[batch[place]])
    for place in range(steering):
        fetch_some(world)
        person, ux, uy = world.people[batch[place]], ways[place, 0], ways[place, 1]
        if len(world.fleet.vehicles):
            ux, uy = around_vehicles(world, level, person, ux, uy)
        interface.head_towards(model, world, level, person, ux, uy)
        interface.strive(model, world, level, person, True)


@inline_kernel
def _decide_all(model: ModelState, world: World, level: Level, first: int, end: int) -> tuple[int, int]:
    """How many steer and how many hold their course. They fill `scratch.batch` from either end."""
    batch, is_running, steering, holding = world.scratch.batch, world.time[0].tick >= 0, 0, 0
    for slot in range(first, end):
        body, is_due = world.bodies[slot], False
        if body.is_gone:
            continue
        person = world.people[body.person]
        if is_running:
            decide(world, level, person)
            if body.is_dozing:
                body.is_dozing = is_idle(person)
                if body.is_dozing:
                    continue
            if not person.is_down:
                is_due = interface.is_steering_due(model, world, person)
        batch[steering] = batch[BATCH - holding] = body.person
        steering, holding = steering + is_due, holding + (not is_due)
    return steering, holding
