"""Opening and closing doors, and what happens to somebody whose step crosses a portal or a wall."""

from evac.compiled.arithmetic import norm, whole
from evac.compiled.decorators import inline_kernel, kernel
from evac.compiled.lanes import append, counting_from, load, smaller, total
from evac.compiled.rows import rows_at
from evac.compiled.vectors import LANES
from evac.geometry.nearby import covers, portal_offsets
from evac.geometry.sight import can_walk, cell_of, is_on_grid
from evac.geometry.tables import LANDING_MARGIN, Level, Onward, Portal, Role, Site
from evac.simulation.arrival import arrive_anywhere, arrive_at_offset
from evac.simulation.gates import (
    count_at_doorways,
    gate_beyond,
    holds_back,
    is_shut,
    note_passage,
    stop_at_doorways,
)
from evac.simulation.outcome import EventKind
from evac.simulation.passages import Car, enter_passage, has_room_inside, leave_building
from evac.simulation.recording import is_counted_by, record_event
from evac.state.person import Order, Person
from evac.state.places import locate, publish, withdraw
from evac.state.world import World

_ROUNDING = 0.01  # m, ample for single precision


@kernel
def operate_doors(world: World) -> None:
    now, census = world.time[0].now + 1e-9, world.census[0]
    census.has_door_change = False
    for index in range(len(world.doors)):
        door, state = world.site.portals[index], world.doors[index]
        was_open = state.is_open
        if door.time_open <= door.time_close:
            state.is_open = door.time_open <= now < door.time_close
        else:
            state.is_open = not door.time_close <= now < door.time_open
        state.is_locked = door.locked_when_closed and not state.is_open
        if _is_barred(world, door):
            state.is_open, state.is_locked = False, True
        census.has_door_change |= state.is_open != was_open


@inline_kernel
def _is_barred(world: World, door: Portal) -> bool:
    """By its own times, by those of the door or exit behind it, or because its lift is away."""
    if door.role != Role.DOOR:
        return is_shut(world, door.opening)
    if door.onward_kind == Onward.CORRIDOR and world.passages[door.onward].car != Car.BOARDING:
        return True
    return is_shut(world, door.opening) or is_shut(world, gate_beyond(world, door.onward_kind, door.onward))


@inline_kernel
def end_stride(world: World, level: Level, slot: int, person: Person) -> bool:
    """Takes back a step that went through a wall, then shows others the result. Says whether it stood."""
    site = world.site
    stands = is_on_grid(level, person.x, person.y) and (
        _is_in_the_open(level, person)
        or can_walk(site, level, person.last_x, person.last_y, person.x, person.y)
    )
    if stands and level.is_stair:
        stands = _find_section(site, level, person)
    if stands:
        locate(site, level, person)
    else:
        _step_back(person)
    publish(world, slot, person)
    return stands


@inline_kernel
def _is_in_the_open(level: Level, person: Person) -> bool:
    """Whether the stride is sure to have met no wall."""
    if level.is_slanted:
        return False
    i, j = cell_of(level, person.x, person.y)
    if i == person.cell_i and j == person.cell_j:
        return True
    return (
        not person.is_near_wall
        and norm(person.x - person.last_x, person.y - person.last_y) < level.wall_reach
    )


@kernel
def _step_back(person: Person) -> None:
    person.progress_made -= (person.x - person.last_x) * person.way_x + (
        person.y - person.last_y
    ) * person.way_y
    person.x, person.y, person.vx, person.vy = person.last_x, person.last_y, 0.0, 0.0


@kernel
def _find_section(site: Site, level: Level, person: Person) -> bool:
    """False for a step off the top or bottom landing, into the lane that has no flight."""
    last = level.end_slope - level.first_slope - 1
    for step in (0, -1, 1):
        section = person.section + step
        if 0 <= section <= last and covers(site.slopes[level.first_slope + section], person.x, person.y, 0.0):
            person.section = section
            return True
    here = site.slopes[level.first_slope + person.section]
    was_on_it = covers(here, person.last_x, person.last_y, LANDING_MARGIN)
    return 0 < person.section < last or not was_on_it or covers(here, person.x, person.y, LANDING_MARGIN)


@kernel
def cross_portals(world: World, level_index: int) -> None:
    """Ends the strides of those near a portal, in turn, because each changes the room for the next."""
    level, occupancy = world.site.levels[level_index], world.occupancy[level_index]
    waits = world.columns.is_near_portal
    for start in range(occupancy.first_slot, occupancy.end_slot, LANES):
        if total(load(waits, start) > 0) > 0:
            for slot in range(start, min(start + LANES, occupancy.end_slot)):
                if waits[slot] > 0:
                    waits[slot] = 0
                    _cross(world, level, slot, world.people[world.bodies[slot].person], occupancy.step_end)


@kernel
def _cross(world: World, level: Level, slot: int, person: Person, time: float) -> None:
    stop_at_doorways(world, level, person, time)
    stride = (person.last_x, person.last_y, person.x, person.y, person.section)
    door = _door_crossed(world, level, stride)
    if door >= 0 and not person.is_down and _pass_through(world, person, door, time):
        withdraw(world, slot)
    else:
        if door >= 0:
            _step_back(person)
        if not end_stride(world, level, slot, person) or door >= 0:
            return
    count_at_doorways(world, level, stride[0], stride[1], stride[2], stride[3], time)
    for turn in range(_list_portals_near(world, level, stride)):
        index = whole(world.scratch.rivals[turn])
        counter = world.site.portals[index]
        if counter.role == Role.COUNTER and _crosses(counter, stride) and is_counted_by(counter, person):
            world.doors[index].passed += 1
            record_event(world, person, EventKind.COUNTED, counter.opening, time)


Stride = tuple[float, float, float, float, int]  # from, to, and the section of a staircase


@kernel
def _crosses(portal: Portal, stride: Stride) -> bool:
    """Outwards. A line on the grid's low edge is on the grid, so reaching it is enough."""
    before, _ = portal_offsets(portal, stride[0], stride[1])
    after, left = portal_offsets(portal, stride[2], stride[3])
    return before < 0 <= after and abs(left) <= portal.half_width and portal.section == stride[4]


@kernel
def _list_portals_near(world: World, level: Level, stride: Stride) -> int:
    """Puts those that the stride could have crossed in `scratch.rivals`, and says how many."""
    count, span = 0, norm(stride[2] - stride[0], stride[3] - stride[1]) + _ROUNDING
    for first in range(level.first_portal, level.end_portal, LANES):
        doors = rows_at(world.doors, smaller(counting_from(first), level.end_portal - 1))
        east, north, reach = doors.x - stride[2], doors.y - stride[3], doors.half_width + span
        is_near = (counting_from(first) < level.end_portal) & (east * east + north * north < reach * reach)
        count = append(world.scratch.rivals, count, first, is_near)
    return count


@kernel
def _door_crossed(world: World, level: Level, stride: Stride) -> int:
    for turn in range(_list_portals_near(world, level, stride)):
        index = whole(world.scratch.rivals[turn])
        door = world.site.portals[index]
        if (door.role == Role.EXIT or door.role == Role.DOOR) and _crosses(door, stride):
            return index
    return -1


@kernel
def _pass_through(world: World, person: Person, index: int, time: float) -> bool:
    door, state = world.site.portals[index], world.doors[index]
    if state.is_locked:
        return False
    if person.order != Order.FREE and index != person.target:  # pushed against it; perhaps it will do
        walker = world.routes.walkers[person.index]
        walker.look_timer = walker.search_timer = 0.0
        return False
    beyond = gate_beyond(world, door.onward_kind, door.onward)
    if holds_back(world, door.opening, person, time) or holds_back(world, beyond, person, time):
        return False
    target, sees_target = person.target, person.sees_target
    if door.onward_kind == Onward.OUTSIDE:
        leave_building(world, person, door.onward, time)
    elif door.onward_kind == Onward.CORRIDOR:
        if not has_room_inside(world, door.onward):
            return False
        enter_passage(world, person, door.onward)
    elif not _arrive_beyond(world, person, door):
        return False
    state.passed += 1
    note_passage(world, door.opening, time)
    if beyond != door.opening:
        note_passage(world, beyond, time)
    record_event(
        world, person, EventKind.EXIT if door.role == Role.EXIT else EventKind.DOOR, door.opening, time
    )
    event = world.log.events[world.census[0].events - 1]  # it shows the target before the door, not after
    event["target"], event["sees_target"] = (
        world.site.portals[target].opening if target >= 0 else -1,
        sees_target,
    )
    return True


@kernel
def _arrive_beyond(world: World, person: Person, door: Portal) -> bool:
    beyond, speed = world.site.portals[door.onward], norm(person.vx, person.vy)
    if door.keeps_offset and beyond.role != Role.ARRIVAL_AREA:
        left = portal_offsets(door, person.x, person.y)[1] * (door.nx * beyond.nx + door.ny * beyond.ny)
        return arrive_at_offset(world, person, door.onward, left, speed)
    return arrive_anywhere(world, person, door.onward, person.social_range + person.torso, speed)
