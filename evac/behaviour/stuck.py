"""Telling a jam that will never clear from a queue, and what people do about it.

A person's stagnation is the time since they last got anywhere, but no more than that of anybody
just ahead. So it stays low all along a queue whose head moves, and ordinary flows are untouched.
"""

from evac.compiled.arithmetic import norm
from evac.compiled.decorators import inline_kernel, kernel
from evac.geometry.tables import Onward, Role
from evac.state.chance import uniform
from evac.state.person import Person, is_walking
from evac.state.world import World

PATIENCE = 10.0  # s of stagnation before a person's urge starts to grow

_PROGRESS = 0.6  # m along the preferred direction, net of being pushed back; milling about is none
_SETBACK = 3.0  # m of lost ground that are remembered
_SLOW_WALK = 0.5  # m/s; stagnation grows more slowly in those who want to go slower than this
_URGE_RISE, _URGE_FALL = 4.0, 4.0  # s from none to full, and back
_PASSED_BACK = 0.2  # of the elapsed time, added for each person along a queue
_AHEAD = 0.5  # cosine
_RETREAT, _RETREAT_RATE = 2.5, 0.15  # s, and 1/s


@inline_kernel
def watch_progress(world: World, slot: int, person: Person, elapsed: float) -> None:
    person.stagnation += elapsed * min(1.0, norm(person.goal_vx, person.goal_vy) / _SLOW_WALK)
    person.progress_made = max(-_SETBACK, person.progress_made)
    if person.progress_made > _PROGRESS:
        person.progress_made = person.stagnation = 0.0
    elif not is_walking(person) or _waits_for_door(world, person):
        person.stagnation = 0.0
    elif person.stagnation > 0.2 * PATIENCE:
        has_leader = _look_ahead(world, slot, person, elapsed)
        is_crowded = world.bodies[slot].neighbour_count > 0
        if (
            is_desperate(world, person)
            and is_crowded
            and not has_leader
            and uniform(person) < _RETREAT_RATE * elapsed
        ):
            give_way(world, person)
    feel_urge(person, elapsed)


@kernel
def is_desperate(world: World, person: Person) -> bool:
    return person.stagnation > PATIENCE + _URGE_RISE and world.time[0].now > person.gives_way_until + _RETREAT


@kernel
def give_way(world: World, person: Person) -> None:
    """People wedged in an arch, or face to face, only come free if some of them step back."""
    person.gives_way_until = world.time[0].now + _RETREAT


@inline_kernel
def feel_urge(person: Person, elapsed: float) -> None:
    change = elapsed / _URGE_RISE if person.stagnation > PATIENCE else -elapsed / _URGE_FALL
    person.urge = min(1.0, max(0.0, person.urge + change))


@inline_kernel
def _waits_for_door(world: World, person: Person) -> bool:
    if person.followed < 0:
        return False
    door = world.site.portals[person.followed]
    if door.role == Role.DOOR and door.onward_kind == Onward.CORRIDOR:
        is_full = world.passages[door.onward].inside >= world.site.passages[door.onward].capacity
        return is_full or world.doors[person.followed].is_locked
    return world.doors[person.followed].is_locked


@kernel
def _look_ahead(world: World, slot: int, person: Person, elapsed: float) -> bool:
    """Takes over the hope, and the retreat, of those just ahead in the same queue. Says if there are any."""
    has_leader = False
    for k in range(world.bodies[slot].neighbour_count):
        other, theirs = world.bodies[world.neighbours[slot, k]], world.backgrounds[world.neighbours[slot, k]]
        east, north = other.x - person.x, other.y - person.y
        is_ahead = east * person.way_x + north * person.way_y > _AHEAD * norm(east, north)
        leads_away = east * theirs.way_x + north * theirs.way_y > 0  # else each would wait for the other
        if is_ahead and other.starts_soon:
            has_leader, person.stagnation = True, 0.0
        elif is_ahead and leads_away and not other.is_gone and (other.ux != 0 or other.uy != 0):
            has_leader = True
            person.stagnation = min(person.stagnation, theirs.stagnation + _PASSED_BACK * elapsed)
            person.gives_way_until = max(person.gives_way_until, theirs.gives_way_until)
    return has_leader
