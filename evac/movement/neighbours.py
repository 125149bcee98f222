"""Who is close enough to act on whom, listed once for several steps."""

from evac.compiled.arithmetic import norm, whole
from evac.compiled.decorators import inline_kernel
from evac.compiled.lanes import append, counting_from, each, load, smaller
from evac.geometry.tables import Level
from evac.state.clearings import clearing_round, in_touch
from evac.state.person import Person
from evac.state.places import has_open_view, list_runs
from evac.state.world import World

LISTING_INTERVAL = 0.1  # s
_BRISK_WALK = 2.0  # m/s
_NEARLY_TOUCHING = 0.1  # m


@inline_kernel
def list_neighbours(world: World, level: Level, slot: int, person: Person, gap: float) -> int:
    """Lists those in sight who are within `gap`, or will be at the next listing if both keep their course.

    Returns how many they are. If that is more than a row holds, the list is not to be used.
    """
    columns, found, width = world.columns, world.scratch.found, world.neighbours.shape[1]
    travel = LISTING_INTERVAL * norm(person.vx, person.vy)
    own_reach = person.radius + max(gap, travel + _NEARLY_TOUCHING)  # whoever is ahead may stop dead
    reach = own_reach + world.census[0].largest_radius + travel + LISTING_INTERVAL * _BRISK_WALK
    sees_all, count = has_open_view(level, person, reach), 0
    clearing = (0.0, 0.0, 0.0, 0.0) if sees_all else clearing_round(world, level, person)
    x, y, vx, vy = each(person.x), each(person.y), each(person.vx), each(person.vy)
    for run in range(
        list_runs(world, level, person.x - reach, person.x + reach, person.y - reach, person.y + reach)
    ):
        start, end = whole(world.scratch.runs.firsts[run]), whole(world.scratch.runs.ends[run])
        slots, east, north = counting_from(start), load(columns.x, start) - x, load(columns.y, start) - y
        next_east = east + LISTING_INTERVAL * (load(columns.sorted_vx, start) - vx)
        next_north = north + LISTING_INTERVAL * (load(columns.sorted_vy, start) - vy)
        squared, limit = east * east + north * north, own_reach + load(columns.radius, start)
        is_near = smaller(squared, next_east * next_east + next_north * next_north) < limit * limit
        is_near = is_near & (squared < reach * reach) & (slots < end) & (slots != slot)
        if not sees_all:
            is_near = in_touch(world, level, person, clearing, start, is_near)
        count = append(found, count, start, is_near)
    world.bodies[slot].neighbour_count = min(count, width)
    for k in range(min(len(found), width)):  # a whole row is quicker than a part of unforeseen length
        world.neighbours[slot, k] = found[k] * (k < count)
    return count
