"""Keeping track of where people are, and finding who is near a point."""

from typing import Any

from evac.compiled.arithmetic import cos_sin, norm, whole
from evac.compiled.decorators import inline_kernel, kernel
from evac.compiled.lanes import append, counting_from, each, load, smaller, store
from evac.compiled.rows import rows_at
from evac.compiled.vectors import LANES
from evac.geometry.nearby import covers, elevation_on, encloses
from evac.geometry.sight import can_walk, cell_of, is_clear
from evac.geometry.slants import open_cell_near
from evac.geometry.tables import BUCKET_X, BUCKET_Y, CUT, NEAR_WALL, ON_SLOPE, VIEW_STEP, Level, Site
from evac.state.lookahead import person_in
from evac.state.person import FAR_AWAY, TICK_LINES, Person, Status
from evac.state.world import World

DRIFT = 0.2  # m; the bodies are sorted again once anybody is this far from where they were
_SOON = 300.0  # s


@inline_kernel
def locate(site: Site, level: Level, person: Person) -> None:
    """Updates all that follows from a person's position and section."""
    i, j = cell_of(level, person.x, person.y)
    around = site.surroundings[level.first_cell + i * level.ny + j]
    person.is_near_wall, person.open_view = around >= NEAR_WALL, around % NEAR_WALL
    if level.is_slanted and site.cells[level.first_cell + i * level.ny + j] & CUT:
        i, j, _ = open_cell_near(site, level, i, j, person.x, person.y)
    person.cell_i, person.cell_j = i, j
    on_plan = person.cell_i * level.ny + person.cell_j
    person.cell, person.cell_bits = level.first_cell + on_plan, site.cells[level.first_cell + on_plan]
    person.sample = level.first_sample + person.section * level.nx * level.ny + on_plan
    if level.is_stair:
        person.slope = level.first_slope + person.section
    else:
        person.slope = _incline_under(site, level, person) if person.cell_bits & ON_SLOPE else -1


@kernel
def _incline_under(site: Site, level: Level, person: Person) -> int:
    for index in range(level.end_slope - 1, level.first_slope - 1, -1):  # the last one sets the speed
        slope, x, y = site.slopes[index], person.x, person.y
        if covers(slope, x, y, 0.0) and encloses(site.edges, slope.first_edge, slope.end_edge, x, y):
            return index
    return -1


@kernel
def elevation_of(site: Site, person: Person) -> float:
    if person.slope < 0:
        return site.levels[person.level].elevation
    return elevation_on(site.slopes[person.slope], person.x, person.y)


@inline_kernel
def publish(world: World, slot: int, person: Person) -> None:
    """Copies what changes in a step."""
    body = world.bodies[slot]
    body.shoulder_x, body.shoulder_y = _shoulder(person)
    _publish_cell(world, slot, person)
    publish_centre(world, slot, person)


@inline_kernel
def _shoulder(person: Any) -> tuple[Any, Any]:
    """Of one person, or of lanes."""
    (cos, sin), arm = cos_sin(person.angle), person.radius - person.shoulder
    return arm * sin, -arm * cos


@inline_kernel
def publish_shoulders(world: World, first: int, end: int) -> None:
    for start in range(first, end, LANES):
        bodies = rows_at(world.bodies, smaller(counting_from(start), end - 1))
        bodies.shoulder_x, bodies.shoulder_y = _shoulder(rows_at(world.people, bodies.person))


@inline_kernel
def _publish_cell(world: World, slot: int, person: Person) -> None:
    world.bodies[slot].section, world.columns.section[slot] = person.section, person.section
    world.backgrounds[slot].cell_i, world.backgrounds[slot].cell_j = person.cell_i, person.cell_j


@inline_kernel
def publish_centre(world: World, slot: int, person: Person) -> None:
    """All but the shoulders and the cell."""
    body, columns, x, y = world.bodies[slot], world.columns, person.x, person.y
    body.x, body.y, columns.x[slot], columns.y[slot] = x, y, x, y
    body.vx, body.vy, body.spin, body.ux, body.uy = person.vx, person.vy, person.spin, person.ux, person.uy
    body.target, body.has_started = person.target, person.has_started
    body.is_down, body.has_fallen = person.is_down, person.has_fallen


@kernel
def withdraw(world: World, slot: int) -> None:
    """The slot of somebody who has left the level stays until the next sort, out of everybody's reach."""
    world.bodies[slot].is_gone = True
    world.bodies[slot].x = world.columns.x[slot] = FAR_AWAY


@inline_kernel
def bucket_column(level: Level, x: float) -> int:
    return min(max(int(x * (1 / BUCKET_X)), 0), level.buckets_x - 1)


@inline_kernel
def bucket_row(level: Level, y: float) -> int:
    return min(max(int(y * (1 / BUCKET_Y)), 0), level.buckets_y - 1)


@inline_kernel
def _bucket_of(level: Level, person: Person) -> int:
    return level.first_bucket + bucket_column(level, person.x) * level.buckets_y + bucket_row(level, person.y)


@kernel
def sort_bodies(world: World) -> None:
    assign_slots(world)
    embody(world, 0, world.occupancy[len(world.occupancy) - 1].end_slot)


@kernel
def assign_slots(world: World) -> None:
    """A counting sort by level and bucket. The buckets of an empty level are not touched."""
    levels, starts, people = world.site.levels, world.bucket_starts, world.people
    for index in range(len(levels)):
        world.occupancy[index].first_slot = world.occupancy[index].end_slot = 0
        world.occupancy[index].drift = 0.0
    for index in range(len(people)):
        person, world.buckets[index] = people[index], -1
        if person.status == Status.ON_FOOT:
            level, occupancy = levels[person.level], world.occupancy[person.level]
            if occupancy.end_slot == 0:
                for bucket in range(level.buckets_x * level.buckets_y + 2):
                    starts[level.first_bucket + bucket] = 0
            occupancy.end_slot += 1
            world.buckets[index] = _bucket_of(level, person)
            starts[world.buckets[index] + 2] += 1

    # Each bucket's start is first kept one place up; filling the bucket moves it to the next one's start.
    slot = 0
    for index in range(len(levels)):
        level, occupancy = levels[index], world.occupancy[index]
        occupancy.first_slot, occupancy.end_slot = slot, slot + occupancy.end_slot
        if occupancy.end_slot > slot:
            for bucket in range(
                level.first_bucket, level.first_bucket + level.buckets_x * level.buckets_y + 2
            ):
                slot += whole(starts[bucket])
                starts[bucket] = slot
    for index in range(len(people)):
        if world.buckets[index] >= 0:
            place = world.buckets[index] + 1
            world.bodies[starts[place]].person = index
            starts[place] += 1
    world.census[0].arrivals = 0


@kernel
def embody(world: World, first: int, end: int) -> None:
    """Fills in slots that have been given to people."""
    for start in range(first, end, LANES):
        for slot in range(start, min(end, start + LANES)):
            _embody(world, slot, person_in(world, slot, TICK_LINES + 1))
        publish_shoulders(world, start, min(end, start + LANES))


@inline_kernel
def _embody(world: World, slot: int, person: Person) -> None:
    body, background, columns = world.bodies[slot], world.backgrounds[slot], world.columns
    columns.radius[slot], columns.sorted_vx[slot], columns.sorted_vy[slot] = (
        person.radius,
        person.vx,
        person.vy,
    )
    body.is_gone = body.is_dozing = False
    join_queue(world, slot, person)
    body.radius, body.torso, body.shoulder = person.radius, person.torso, person.shoulder
    background.stiffness, background.reaction_time = person.stiffness, person.reaction_time
    background.stagnation, background.gives_way_until = person.stagnation, person.gives_way_until
    is_waiting = not (person.has_started or person.is_down)
    body.starts_soon = is_waiting and person.detection_time + person.reaction_time < world.time[0].now + _SOON
    background.way_x, background.way_y = person.way_x, person.way_y
    person.listed_x, person.listed_y = person.x, person.y
    _publish_cell(world, slot, person)
    publish_centre(world, slot, person)


@inline_kernel
def join_queue(world: World, slot: int, person: Person) -> None:
    world.columns.queue[slot] = -1
    if person.target >= 0 and person.sees_target and not person.is_down:
        door = world.doors[person.target]
        world.columns.queue[slot] = person.target
        world.columns.queue_distance[slot] = norm(door.x - person.x, door.y - person.y)


@inline_kernel
def list_runs(world: World, level: Level, west: float, east: float, south: float, north: float) -> int:
    """Puts the slots that were sorted into a box in `scratch.runs`, and says how many runs they are.

    A run is a first slot and an end; only the first LANES slots count. One loop over runs is quicker than
    a loop for each column, whose length the processor cannot foresee.
    """
    runs, starts, count = world.scratch.runs, world.bucket_starts, 0
    low, high = bucket_row(level, south), bucket_row(level, north) + 1
    for column in range(bucket_column(level, west), bucket_column(level, east) + 1):
        bucket = level.first_bucket + column * level.buckets_y
        first, end = whole(starts[bucket + low]), whole(starts[bucket + high])
        for start in range(first, end, LANES * LANES):
            store(runs.firsts, count, counting_from(0) * LANES + start)
            store(runs.ends, count, each(end))
            count += min(LANES, (end - start + LANES - 1) // LANES)
    return count


@kernel
def gather(world: World, level_index: int, x: float, y: float, reach: float) -> int:
    """Puts the slots of all bodies centred within `reach` into `scratch.found`, and says how many."""
    level, occupancy = world.site.levels[level_index], world.occupancy[level_index]
    if occupancy.first_slot == occupancy.end_slot:
        return 0
    count, span = 0, reach + occupancy.drift
    for run in range(list_runs(world, level, x - span, x + span, y - span, y + span)):
        start, end = whole(world.scratch.runs.firsts[run]), whole(world.scratch.runs.ends[run])
        slots, east, north = (
            counting_from(start),
            load(world.columns.x, start) - x,
            load(world.columns.y, start) - y,
        )
        is_within = (slots < end) & (east * east + north * north < reach * reach)
        count = append(world.scratch.found, count, start, is_within)
    return count


@inline_kernel
def has_open_view(level: Level, person: Person, reach: float) -> bool:
    """Whether everybody within `reach` is sure to be in touch."""
    return not level.is_stair and reach <= VIEW_STEP * person.open_view


@inline_kernel
def is_in_touch(world: World, level: Level, person: Person, slot: int) -> bool:
    """Whether no wall lies between two people, nor a storey of stairs."""
    site, other, cell = world.site, world.bodies[slot], world.backgrounds[slot]
    return abs(other.section - person.section) <= 1 and (
        is_clear(site.wall_sums, level, person.cell_i, person.cell_j, cell.cell_i, cell.cell_j)
        or can_walk(site, level, person.x, person.y, other.x, other.y)
    )
