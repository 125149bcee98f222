"""Scoring the people in three overlapping sectors ahead, whose apex moves forward with a person's pace."""

import math

from evac.compiled.arithmetic import cos_sin, norm, whole
from evac.compiled.decorators import inline_kernel
from evac.compiled.lanes import Lanes, append, counting_from, each, larger, load, root, smaller, total, where
from evac.compiled.rows import rows_at
from evac.compiled.vectors import LANES
from evac.geometry.tables import Level
from evac.state.clearings import clearing_round, in_touch
from evac.state.person import Person
from evac.state.places import has_open_view, list_runs
from evac.state.world import Sector, World

RIGHT, FRONT, LEFT = 0, 1, 2

_OPPOSED = -0.2  # the cosine between two walking directions
_LEAST_GAP = 0.2  # m
_TINY = 1e-12  # m2
_ROUNDING = 1e-3  # m
_UNSEEN = 1e6  # m, as a gap
_OPPOSED_HEAD = 4096  # more than a sector holds, so that one sum counts both all people and the opposed

Tally = tuple[Lanes, Lanes]  # the scores, and the heads


@inline_kernel
def score_sectors(
    world: World, level: Level, person: Person, ux: float, uy: float, angle: float, horizon: float
) -> None:
    """Fills `scratch.sectors`; `angle` is that between two of them."""
    rules = world.settings[0].counterflow
    pace = min(1.0, norm(person.vx, person.vy) / max(person.speed, 1e-6))
    top_speed = person.smoke_factor * person.speed
    own_speed = min(top_speed, max(0.0, person.vx * ux + person.vy * uy))
    apex, blind = (2 * pace - 1) * person.radius, person.torso if pace <= 0.5 else 0.0
    behind = apex if angle <= math.pi / 4 else -_UNSEEN  # wider sectors reach back past their apex
    count = _gather_ahead(world, level, person, ux, uy, behind, horizon, pace)
    cos = cos_sin(angle)[0]
    side_cos = 2 * cos * cos - 1 if cos > 0 else -1.0

    # Read once, since the compiler cannot tell that the loop leaves them alone.
    my_x, my_y, radius = each(person.x), each(person.y), each(person.radius)
    follow_gain, oppose_gain = each(rules.follow_speed_weight), each(rules.oppose_speed_weight)
    follow_base, oppose_base = each(rules.follow_weight) - follow_gain * own_speed, each(rules.oppose_weight)
    right = front = left = (each(0.0), each(0.0))
    for start in range(0, count, LANES):
        is_listed = counting_from(start) < count
        others = rows_at(world.bodies, where(is_listed, load(world.scratch.found, start), 0))
        dx, dy = others.x - my_x, others.y - my_y
        x, y, squared = dx * ux + dy * uy, dy * ux - dx * uy, dx * dx + dy * dy
        distance, from_apex = root(squared), root((x - apex) * (x - apex) + y * y)
        is_other = is_listed & (squared > _TINY) & (from_apex > blind)
        gap = where(is_other & (x - apex > from_apex * side_cos), distance - radius - others.radius, _UNSEEN)
        is_beside, is_close = _attention(gap, x, distance, horizon, pace)

        along_u, along_v = others.ux * ux + others.uy * uy, others.vx * ux + others.vy * uy
        following = follow_base + follow_gain * smaller(top_speed, along_v)
        opposing = oppose_gain * smaller(0.0, along_v) - oppose_base
        score = where(is_beside, where(along_u > 0, following, opposing) / larger(_LEAST_GAP, gap), 0.0)
        head = where(along_u <= _OPPOSED, 1 + _OPPOSED_HEAD, 1.0)
        close_head = where(is_close, head, 0.0)
        right = _tallied(right, y < 0, score, close_head)
        front = _tallied(front, x - apex > from_apex * cos, score, where(is_beside, head, 0.0))
        left = _tallied(left, y >= 0, score, close_head)
    _fill(world.scratch.sectors[RIGHT], right)
    _fill(world.scratch.sectors[FRONT], front)
    _fill(world.scratch.sectors[LEFT], left)


@inline_kernel
def _gather_ahead(
    world: World,
    level: Level,
    person: Person,
    ux: float,
    uy: float,
    behind: float,
    horizon: float,
    pace: float,
) -> int:
    """Puts in `scratch.found` those in sight whom `_attention` may heed, and says how many they are.

    They are more than `behind` ahead, and either `near` or in a disc that lies ahead: a gap under the
    horizon times the cosine of the bearing means distance ** 2 < horizon * ahead + radii * distance.
    """
    radii, columns = person.radius + world.census[0].largest_radius + _ROUNDING, world.columns
    near, reach = 0.5 * horizon + radii, max(0.5, pace) * horizon + radii
    sees_all, count = has_open_view(level, person, reach), 0
    clearing = (0.0, 0.0, 0.0, 0.0) if sees_all else clearing_round(world, level, person)
    disc = math.sqrt(0.25 * horizon * horizon + radii * reach)
    west, east = _extent(ux, uy, behind, near, reach, 0.5 * horizon, disc)
    south, north = _extent(uy, ux, behind, near, reach, 0.5 * horizon, disc)
    x, y, drift = person.x, person.y, world.occupancy[level.index].drift
    for run in range(
        list_runs(world, level, x + west - drift, x + east + drift, y + south - drift, y + north + drift)
    ):
        start, end = whole(world.scratch.runs.firsts[run]), whole(world.scratch.runs.ends[run])
        dx, dy = load(columns.x, start) - x, load(columns.y, start) - y
        ahead = dx * ux + dy * uy
        limit = larger(near * near, smaller(reach * reach, horizon * ahead + radii * reach))
        is_kept = (counting_from(start) < end) & (dx * dx + dy * dy < limit) & (ahead > behind - _ROUNDING)
        if not sees_all:
            is_kept = in_touch(world, level, person, clearing, start, is_kept)
        count = append(world.scratch.found, count, start, is_kept)
    return count


@inline_kernel
def _attention(gap: Lanes, x: Lanes, distance: Lanes, horizon: float, pace: float) -> tuple[Lanes, Lanes]:
    """Who scores, and who is also counted beside.

    The share of the horizon that is heeded is the cosine of the bearing, at least 0.5, but at most the
    pace. Whatever that gives, people score up to a share of 0.5 and are counted up to 0.2.
    """
    is_near, is_in_pace = gap < 0.5 * horizon, gap < pace * horizon
    is_ahead = gap * distance < horizon * x
    return is_near | (is_in_pace & is_ahead), (gap < 0.2 * horizon) | (is_in_pace & (is_near | is_ahead))


@inline_kernel
def _extent(
    along: float, across: float, behind: float, near: float, reach: float, centre: float, disc: float
) -> tuple[float, float]:
    """Of those two regions, on one axis; (along, across) is the direction ahead."""
    back = min(near, near * abs(across) - min(0.0, behind - _ROUNDING))
    back, front = max(back, min(reach, disc - centre * abs(along))), min(reach, disc + centre * abs(along))
    return (-back, max(near, front)) if along > 0 else (-max(near, front), back)


@inline_kernel
def _tallied(tally: Tally, is_inside: Lanes, score: Lanes, heads: Lanes) -> Tally:
    return tally[0] + where(is_inside, score, 0.0), tally[1] + where(is_inside, heads, 0.0)


@inline_kernel
def _fill(sector: Sector, tally: Tally) -> None:
    heads = int(total(tally[1]))
    sector.score, sector.people, sector.opposed = (
        total(tally[0]),
        heads % _OPPOSED_HEAD,
        heads // _OPPOSED_HEAD,
    )
