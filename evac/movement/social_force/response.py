"""The second half of a step, for several people at a time: new forces, and from them new velocities."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from evac.compiled.arithmetic import whole
from evac.compiled.decorators import inline_kernel
from evac.compiled.lanes import Lanes, append, counting_from, highest, larger, root, smaller, total, where
from evac.compiled.rows import pick, rows_at
from evac.compiled.vectors import LANES
from evac.geometry.tables import Level
from evac.movement.dozing import sits_out
from evac.movement.social_force.contact import add_body_contacts
from evac.movement.social_force.noise import Triple, next_noise
from evac.movement.social_force.pairs import social_forces
from evac.movement.social_force.verlet import drive, keep_motion, second_kick, urgency
from evac.movement.social_force.walls import add_wall_forces
from evac.state.lookahead import fetch_some
from evac.state.person import Body
from evac.state.world import Occupancy, World

_SETTLING_ACCELERATION, _SETTLING_SPEED = 550.0, 2.0
_RANKS = 23  # of how many neighbours people have; fewer than BATCH


@inline_kernel
def respond(
    world: World, level: Level, quantiles: NDArray[np.float32], first_slot: int, end_slot: int, step: float
) -> float:
    """For at most BATCH slots. Returns one over the square of the longest next step."""
    occupancy, stepping = world.occupancy[level.index], world.scratch.batch
    count = _line_up(world, occupancy, first_slot, end_slot)
    most_urgent = 0.0
    for first in range(0, count, LANES):
        slots = pick(stepping, smaller(counting_from(first), count - 1))  # spare lanes repeat the last
        most_urgent = max(
            most_urgent, _respond_in_lanes(world, level, occupancy, quantiles, slots, first, count, step)
        )
    return most_urgent


@inline_kernel
def _line_up(world: World, occupancy: Occupancy, first_slot: int, end_slot: int) -> int:
    """Puts the slots that take this step in `scratch.batch`, and says how many they are.

    Lanes wait for the one with the most neighbours, so they are sorted by that, with a counting sort.
    """
    batch, starts, count = world.scratch.batch, world.scratch.tallies, 0
    for rank in range(_RANKS + 1):
        starts[rank] = 0
    for slot in range(first_slot, end_slot):
        starts[_rank(occupancy, world.bodies[slot])] += 1
    for rank in range(_RANKS):
        starts[rank], count = count, count + whole(starts[rank])
    starts[_RANKS] = count
    for slot in range(first_slot, end_slot if count else first_slot):
        rank = _rank(occupancy, world.bodies[slot])
        batch[starts[rank]] = slot
        starts[rank] += 1
    return count


@inline_kernel
def _rank(occupancy: Occupancy, body: Body) -> int:
    return _RANKS if sits_out(occupancy, body) else max(0, _RANKS - 1 - body.neighbour_count)


@inline_kernel
def _respond_in_lanes(
    world: World,
    level: Level,
    occupancy: Occupancy,
    quantiles: NDArray[np.float32],
    slots: Lanes,
    first: int,
    count: int,
    step: float,
) -> float:
    me, time, rules = rows_at(world.bodies, slots), world.time[0], world.settings[0].forces
    people, is_down, is_dozing, has_fallen = (
        rows_at(world.people, me.person),
        me.is_down,
        me.is_dozing,
        me.has_fallen,
    )
    strength, wall_strength, decay, heading, anisotropy = _attune(world, people, is_down)
    counts = where(is_down, 0, me.neighbour_count)
    fetch_some(world)
    x, y, torque, load, overlaps = social_forces(world, slots, me, counts, heading, anisotropy, decay)
    force = strength * x, strength * y, strength * torque
    load, rigidity = strength * load, strength * load * decay
    fetch_some(world)
    was_touched = (people.contact_x != 0) | (people.contact_y != 0) | people.touches_fallen  # to be cleared
    is_touched = overlaps | people.is_near_wall | was_touched
    if total(is_touched) > 0:
        _feel_touches(
            world, level, first, is_touched & (counting_from(first) < count), overlaps, wall_strength
        )
        force = (
            force[0] + where(is_touched, people.force_x, 0.0),
            force[1] + where(is_touched, people.force_y, 0.0),
            force[2] + where(is_touched, people.torque, 0.0),
        )
        load = load + where(is_touched, people.load, 0.0)
        rigidity = rigidity + where(is_touched, people.rigidity, 0.0)
    if time.tick < 0:
        force = _limited(force, _SETTLING_ACCELERATION * people.mass)
    noise, steps = (
        (people.noise_x, people.noise_y, people.noise_spin),
        where(is_dozing, occupancy.long_step, step),
    )
    if time.tick >= 0 and occupancy.is_first_step:
        noise = next_noise(world, quantiles, people, ~is_down, where(is_dozing, steps, time.tick_length))
    driven = drive(rules, people, force, noise)
    motion = second_kick(rules, people, driven, steps)
    if time.tick < 0:
        motion = _settled(motion)
    elif total(has_fallen) > 0:
        motion, driven = _faded(world, people, has_fallen, motion, driven, step)
    most_urgent = highest(urgency(people, motion, rigidity))

    keep_motion(people, motion, driven)
    people.noise_x, people.noise_y, people.noise_spin = noise
    people.load, people.rigidity = load, rigidity
    return most_urgent


@inline_kernel
def _feel_touches(
    world: World, level: Level, first: int, is_touched: Lanes, overlaps: Lanes, wall_strength: Lanes
) -> None:
    """Bodies in contact and walls concern few, so they are summed person by person, in their rows."""
    for k in range(append(world.scratch.doubtful, 0, 0, is_touched)):
        lane = whole(world.scratch.doubtful[k])
        slot = world.scratch.batch[first + lane]
        body = world.bodies[slot]
        person = world.people[body.person]
        person.force_x = person.force_y = person.torque = person.load = person.rigidity = 0.0
        person.contact_x, person.contact_y, person.touches_fallen = 0.0, 0.0, False
        if overlaps[lane]:
            add_body_contacts(world, slot, person)
        if person.is_near_wall:
            add_wall_forces(world, level, person, body, wall_strength[lane])


@inline_kernel
def _attune(
    world: World, people: Any, is_down: Lanes
) -> tuple[Lanes, Lanes, Lanes, tuple[Lanes, Lanes], Lanes]:
    """How people feel others now: strength, that of walls, one over the range, heading, anisotropy."""
    forces, rules = world.settings[0].forces, world.settings[0].counterflow
    vx, vy, squeezing, urge, full = (
        people.vx,
        people.vy,
        people.squeezing,
        people.urge,
        people.social_strength,
    )
    speed = root(vx * vx + vy * vy)
    pace = speed / larger(people.speed, 0.01)
    strength = where(is_down, 0.0, full * larger(0.5, pace))
    wall_strength = forces.wall_strength_factor * smaller(full, strength)

    is_squeezing, softness = squeezing > 0, 1 - squeezing * larger(0.0, 1 - pace)
    squeezed_wall = smaller(
        wall_strength, rules.wall_strength_factor * forces.wall_strength_factor * strength
    )
    wall_strength = where(is_squeezing, squeezed_wall, wall_strength)
    strength = strength * where(is_squeezing, larger(rules.min_strength_factor, softness), 1.0)
    social_range = people.social_range * where(is_squeezing, larger(rules.min_range_factor, softness), 1.0)

    # The stuck stop keeping their distance.
    strength, wall_strength = (1 - 0.5 * urge) * strength, (1 - urge) * (1 - urge) * wall_strength
    per_speed, anisotropy = 1 / larger(speed, 1e-20), where(speed > 0, people.anisotropy, 1.0)
    return (
        strength,
        wall_strength,
        1 / larger(social_range, 1e-6),
        (vx * per_speed, vy * per_speed),
        anisotropy,
    )


@inline_kernel
def _limited(force: Triple, limit: Lanes) -> Triple:
    return smaller(larger(force[0], -limit), limit), smaller(larger(force[1], -limit), limit), force[2]


@inline_kernel
def _settled(motion: Triple) -> Triple:
    """Before the run, people placed too close ease apart against heavy drag."""
    vx, vy, spin = motion
    share = smaller(0.5, _SETTLING_SPEED / root(vx * vx + vy * vy + 1e-12))
    return share * vx, share * vy, 0.5 * spin


@inline_kernel
def _faded(
    world: World, people: Any, has_fallen: Lanes, motion: Triple, driven: Triple, step: float
) -> tuple[Triple, Triple]:
    """Somebody who falls comes to rest in a straight line over the fall's duration."""
    since = world.time[0].now - max(0.0, world.settings[0].falling.duration)
    left = where(has_fallen, people.down_time, 0.0) - since
    share = where(has_fallen, where(left > step, 1 - step / larger(left, step), 0.0), 1.0)
    moves = where(share > 0, 1.0, 0.0)
    return (
        (share * motion[0], share * motion[1], share * motion[2]),
        (moves * driven[0], moves * driven[1], moves * driven[2]),
    )
