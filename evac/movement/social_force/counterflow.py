"""Choosing between straight on, left and right by who is ahead (Heliövaara et al. 2012).

Each of three overlapping sectors scores points for people going the same way, and loses some for
those who stand or come the other way, and for walls.
"""

import math

from evac.compiled.arithmetic import bearing, cos_sin, norm
from evac.compiled.decorators import kernel
from evac.geometry.nearby import OUT_OF_REACH, facing, open_gap, walls_near
from evac.geometry.sight import can_walk, is_on_grid
from evac.geometry.tables import Level
from evac.guidance.staircase import stair_door_of
from evac.movement.social_force.sectors import FRONT, LEFT, RIGHT, score_sectors
from evac.state.chance import uniform
from evac.state.person import Person
from evac.state.world import World

WALL_SENSE = 0.65  # m from the body, within which walls matter here

SIDEWAYS = math.radians(85)


@kernel
def steer(world: World, level: Level, person: Person, ux: float, uy: float) -> None:
    """Sets the walking direction, the angle of the body and its squeeze, from the preferred direction."""
    rules, sectors = world.settings[0].counterflow, world.scratch.sectors
    speed = norm(person.vx, person.vy)
    pace = max(0.1, speed / max(person.speed, 1e-6))
    slowness = 1 - min(
        1.0, speed * speed / max(person.speed, 1e-6)
    )  # not a ratio of speeds, as in the original
    angle = math.radians(
        min(180.0, rules.sector_angle + 0.5 * slowness * max(0.0, 90 - 2 * rules.sector_angle))
    )
    cos, sin = cos_sin(angle)
    horizon = max(3.0, person.cutoff)
    score_sectors(world, level, person, ux, uy, angle, horizon)

    right, front, left = sectors[RIGHT], sectors[FRONT], sectors[LEFT]
    front.score += 0.1 + abs(rules.side_bias) * pace + (50.0 if front.people == 0 else 0.0)
    if front.opposed == 0:
        front.score += (rules.unopposed_weight + rules.unopposed_speed_weight * pace) * front.people
    else:
        right.score += rules.side_bias
        left.score -= rules.side_bias

    choice = FRONT
    if max(right.score, left.score) > front.score:  # walls only count against the sides
        right.score -= _wall_penalty(
            world, level, person, ux * cos + uy * sin, uy * cos - ux * sin, sin, horizon, pace
        )
        left.score -= _wall_penalty(
            world, level, person, ux * cos - uy * sin, uy * cos + ux * sin, sin, horizon, pace
        )
        if max(right.score, left.score) > front.score:
            is_right = right.score > left.score or (right.score == left.score and uniform(person) < 0.5)
            choice = RIGHT if is_right else LEFT
    cos, sin = (1.0, 0.0) if choice == FRONT else (cos, (choice - FRONT) * sin)
    person.ux, person.uy = ux * cos - uy * sin, uy * cos + ux * sin
    person.squeezing = _squeeze(world, level, person) if pace < 0.3 else 0.0
    person.goal_angle = bearing(ux, uy) + (SIDEWAYS if person.squeezing > 0 else (choice - FRONT) * angle)


@kernel
def _flat_wall_gap(world: World, level: Level, person: Person, listed: int) -> float:
    """From the enclosing circle; OUT_OF_REACH for corners, doors and walls not faced."""
    wall = world.site.walls[world.site.tile_walls[listed]]
    distance, along = facing(wall, person.x, person.y)
    if wall.length == 0 or distance > person.radius + WALL_SENSE:
        return OUT_OF_REACH
    is_door = open_gap(world.site, level, wall, along, stair_door_of(level, person)) >= 0
    return OUT_OF_REACH if is_door else distance - person.radius


@kernel
def _wall_penalty(
    world: World, level: Level, person: Person, x: float, y: float, sin: float, horizon: float, pace: float
) -> float:
    """For walking in direction (x, y), which is turned by an angle with this sine."""
    rules, site, penalty = world.settings[0].counterflow, world.site, 0.0
    look = min(horizon, 0.6 / max(sin, 1e-6))
    if look < level.wall_reach and not person.is_near_wall:  # the commonest case
        return 0.0
    seen_x, seen_y = person.x + look * x, person.y + look * y
    if not (is_on_grid(level, seen_x, seen_y) and can_walk(site, level, person.x, person.y, seen_x, seen_y)):
        penalty += rules.wall_ahead_weight * horizon * pace / max(0.2, look - person.radius)
    first, end = walls_near(site, level, person.x, person.y)
    for listed in range(first, end):
        wall, gap = site.walls[site.tile_walls[listed]], _flat_wall_gap(world, level, person, listed)
        towards = x * wall.ty - y * wall.tx
        if gap < 0.1 and towards > 0.1:
            penalty += rules.wall_beside_weight * horizon * towards / max(0.1, abs(gap))
    return penalty


@kernel
def _squeeze(world: World, level: Level, person: Person) -> float:
    """How hard a slow person works their way sideways through people who come the other way."""
    sectors = world.scratch.sectors
    right, front, left = sectors[RIGHT], sectors[FRONT], sectors[LEFT]
    beside, opposed_beside = right.people + left.people, right.opposed + left.opposed
    if 2 * front.opposed > front.people:
        return max(0.5, (front.opposed + opposed_beside) / (front.people + beside))
    if opposed_beside == 0:
        return 0.0
    narrowness = 0.0
    first, end = walls_near(world.site, level, person.x, person.y)
    for listed in range(first, end):
        narrowness += 3 / max(0.3, _flat_wall_gap(world, level, person, listed))
    return max(0.5, opposed_beside / beside) if narrowness > 15 else 0.0
