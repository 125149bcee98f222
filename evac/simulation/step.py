"""A tick, as a short list of stages.

In the shared stages each person writes only their own rows and reads others' frozen bodies, so the
slots can be split among threads without changing the result. The other stages run in one thread.
"""

import math
from collections.abc import Callable
from enum import IntEnum
from functools import cache

from evac.behaviour.door_choice import choose_first_doors
from evac.behaviour.groups import update_groups
from evac.behaviour.intention import find_bearings
from evac.behaviour.queues import count_queues
from evac.behaviour.stuck import watch_progress
from evac.compiled.arithmetic import double
from evac.compiled.decorators import entry_point, kernel
from evac.compiled.references import by_reference
from evac.geometry.tables import Level
from evac.movement import interface
from evac.movement.dozing import is_idle, is_left_in_peace
from evac.movement.interface import ModelState
from evac.movement.neighbours import LISTING_INTERVAL, list_neighbours
from evac.simulation import board
from evac.simulation.doors import cross_portals, operate_doors
from evac.simulation.driving import drive_vehicles
from evac.simulation.inflows import admit_people
from evac.simulation.passages import advance_passages
from evac.simulation.recording import record_due, record_row
from evac.simulation.strides import move
from evac.simulation.thinking import think
from evac.state.lookahead import begin_batch, fetch_some
from evac.state.person import note_first_place
from evac.state.places import DRIFT, assign_slots, embody, sort_bodies
from evac.state.world import BATCH, Occupancy, World

SPARE_EVENTS = 4096  # the kernels hand back to Python when they have recorded this many

_SETTLING_STEP = 0.01  # s; how far bodies ease apart grows with it, and this is the original's


class Stage(IntEnum):
    OPEN_TICK = 0
    LIST_NEIGHBOURS = 1  # shared
    MOVE = 2  # shared
    CROSS_PORTALS = 3
    RESPOND = 4  # shared
    CLOSE_TICK = 5
    START = 6
    LAST_ROW = 7
    ADVANCE = 8
    SERVE = 9
    EMBODY = 10  # shared
    SURVEY = 11


# Runs a stage on a level, and gives the largest of what it returned for its parts.
Runner = Callable[[ModelState, World, Stage, int], float]


@cache
def performer(kind: type) -> Callable[[ModelState, World, int, int], float]:
    """The one way into the compiled simulation, for the model with this kind of state."""
    return entry_point(_perform, variant=kind.__name__)


def _perform(model: ModelState, world: World, stage: int, index: int) -> float:
    """`index` is that of a level, or for SERVE of a thread."""
    state, reference = by_reference(model), by_reference(world)
    if stage == Stage.ADVANCE:
        advance(state, reference, _run_whole_stage)
    elif stage == Stage.SERVE:
        job = board.await_job(world.board, 0)
        while job >= 0:
            _work_on(state, reference, job, index)
            job = board.await_job(world.board, job)
    else:
        return _share_out(state, reference, stage, index)
    return 0.0


@kernel
def advance(model: ModelState, world: World, run: Runner) -> None:
    """Ticks until it is time to pause, nobody is left, or an array has to be emptied or enlarged."""
    time, census = world.time[0], world.census[0]
    while time.tick < time.pause_tick and census.inside + census.expected > 0:
        if census.events >= SPARE_EVENTS or time.buffered_frames == len(world.log.frames):
            return
        if not time.is_open:
            run(model, world, Stage.OPEN_TICK, 0)
            for index in range(len(world.occupancy) if census.needs_listing else 0):
                run(model, world, Stage.EMBODY, index)
            run(model, world, Stage.SURVEY, 0)
        if census.needs_listing:
            census.longest_list = 0
            for index in range(len(world.occupancy)):
                census.longest_list = max(
                    census.longest_list, int(run(model, world, Stage.LIST_NEIGHBOURS, index))
                )
            if census.longest_list > world.neighbours.shape[1]:
                return
            census.needs_listing = False
        for index in range(len(world.occupancy)):
            if world.occupancy[index].end_slot > world.occupancy[index].first_slot:
                _tick_level(model, world, index, run)
        run(model, world, Stage.CLOSE_TICK, 0)


@kernel
def _tick_level(model: ModelState, world: World, index: int, run: Runner) -> None:
    time, occupancy, clock = world.time[0], world.occupancy[index], world.settings[0].clock
    left, occupancy.is_first_step = time.tick_length, True
    occupancy.long_step = time.since_listing if time.listing_tick == time.tick else 0.0
    while left > 1e-12:
        limit = max(clock.min_step, min(occupancy.step_limit, _SETTLING_STEP if time.tick < 0 else math.inf))
        occupancy.step = left / max(1, math.ceil(left / limit - 1e-9))
        left -= occupancy.step
        occupancy.step_end = time.now + time.tick_length - left
        occupancy.drift = math.sqrt(run(model, world, Stage.MOVE, index))
        if occupancy.drift > DRIFT:
            world.census[0].needs_listing = True
        run(model, world, Stage.CROSS_PORTALS, index)
        occupancy.step_limit = 1 / math.sqrt(max(run(model, world, Stage.RESPOND, index), 1e-9))
        occupancy.is_first_step, occupancy.long_step = False, 0.0


@kernel
def _run_whole_stage(model: ModelState, world: World, stage: Stage, level_index: int) -> float:
    return _share_out(model, world, stage.value, level_index)


@kernel
def _share_out(model: ModelState, world: World, stage: int, level_index: int) -> float:
    first, end = world.occupancy[level_index].first_slot, world.occupancy[level_index].end_slot
    is_shared = (
        stage == Stage.EMBODY
        or stage == Stage.LIST_NEIGHBOURS
        or stage == Stage.MOVE
        or stage == Stage.RESPOND
    )
    if not is_shared or world.board[board.THREADS] < 2 or end - first < 2 * board.PART:
        return _run_stage(model, world, stage, level_index, first, end)
    job = board.post(world.board, stage, level_index, end - first)
    _work_on(model, world, job, 0)
    return board.await_result(world.board, job)


@kernel
def _work_on(model: ModelState, world: World, job: int, thread: int) -> None:
    for turn in range(board.parts_of(job)):
        part = board.take(world.board, job, thread, turn)
        if part >= 0:
            stage, level_index = world.board[board.STAGE], world.board[board.LEVEL]
            first = world.occupancy[level_index].first_slot + part * board.PART
            end = min(world.occupancy[level_index].end_slot, first + board.PART)
            board.hand_in(world.board, _run_stage(model, world, stage, level_index, first, end))


@kernel
def _run_stage(model: ModelState, world: World, stage: int, level_index: int, first: int, end: int) -> float:
    level, occupancy = world.site.levels[level_index], world.occupancy[level_index]
    if stage == Stage.LIST_NEIGHBOURS:
        return _list_neighbours(model, world, level, first, end)
    if stage == Stage.MOVE:
        return move(model, world, level, occupancy, first, end)
    if stage == Stage.RESPOND:
        return _respond(model, world, level, occupancy, first, end)
    if stage == Stage.OPEN_TICK:
        _open_tick(world)
    elif stage == Stage.EMBODY:
        embody(world, first, end)
    elif stage == Stage.SURVEY:
        _survey(model, world)
    elif stage == Stage.CROSS_PORTALS:
        cross_portals(world, level_index)
    elif stage == Stage.CLOSE_TICK:
        _close_tick(world)
    elif stage == Stage.START:
        _start(world)
    elif stage == Stage.LAST_ROW:
        record_row(world, world.time[0].next_row)
    return 0.0


@kernel
def _open_tick(world: World) -> None:
    time, census = world.time[0], world.census[0]
    time.is_open = True
    if time.tick >= 0:
        advance_passages(world)
        operate_doors(world)
        admit_people(world)
    elapsed = (time.tick - time.listing_tick) * time.tick_length
    if census.needs_listing or elapsed > LISTING_INTERVAL - 1e-9:
        census.needs_listing, time.listing_tick, time.since_listing = True, time.tick, elapsed
        assign_slots(world)


@kernel
def _survey(model: ModelState, world: World) -> None:
    if world.census[0].needs_listing and world.time[0].tick >= 0:
        update_groups(world)
        for index in range(len(world.occupancy)):
            count_queues(world, index)
    for index in range(len(world.occupancy)):
        if world.occupancy[index].end_slot > world.occupancy[index].first_slot:
            interface.survey(model, world, index)


@kernel
def _list_neighbours(model: ModelState, world: World, level: Level, first: int, end: int) -> float:
    """Returns the length of the longest list."""
    longest, is_calm = 0, world.time[0].tick > 0 and len(world.fleet.vehicles) == 0
    gaps = world.scratch.gaps
    for start in range(first, end, BATCH):  # two passes, so that no search has to wait for its gap
        stop = min(end, start + BATCH)
        begin_batch(world, start, stop)
        for slot in range(start, stop):
            gaps[slot - start] = interface.felt_gap(model, world.people[world.bodies[slot].person])
        for slot in range(start, stop):
            body, person = world.bodies[slot], world.people[world.bodies[slot].person]
            body.neighbour_count = 0
            if slot % 2 == 0:  # often enough to get through the next batch
                fetch_some(world)
            if gaps[slot - start] >= 0:
                longest = max(longest, list_neighbours(world, level, slot, person, gaps[slot - start]))
            is_due_to_wait = is_calm and is_idle(person) and interface.may_doze(model, person)
            body.is_dozing = is_due_to_wait and is_left_in_peace(world, slot)
            watch_progress(world, slot, person, world.time[0].since_listing)
    return double(longest)


@kernel
def _respond(
    model: ModelState, world: World, level: Level, occupancy: Occupancy, first: int, end: int
) -> float:
    """Everyone takes in the new positions. Returns one over the square of the longest next step."""
    urgency = 0.0
    for start in range(first, end, BATCH):
        stop = min(end, start + BATCH)
        begin_batch(world, start, stop)
        if occupancy.is_first_step:
            think(model, world, level, start, stop)
        urgency = max(urgency, interface.end_steps(model, world, level, start, stop, occupancy.step))
    return urgency


@kernel
def _close_tick(world: World) -> None:
    time = world.time[0]
    time.tick, time.is_open = time.tick + 1, False
    time.now = world.settings[0].clock.begin + max(0, time.tick) * time.tick_length
    if time.tick > 0:
        drive_vehicles(world)
        record_due(world)


@kernel
def _start(world: World) -> None:
    """The bodies have settled: everybody stands still and makes their first choice of door."""
    world.time[0].tick, world.time[0].listing_tick, world.census[0].needs_listing = 0, 0, True
    operate_doors(world)
    sort_bodies(world)
    for index in range(len(world.occupancy)):
        level, occupancy = world.site.levels[index], world.occupancy[index]
        for slot in range(occupancy.first_slot, occupancy.end_slot):
            person = world.people[world.bodies[slot].person]
            person.vx = person.vy = person.spin = 0.0
            note_first_place(person)
            if level.is_stair:
                find_bearings(world, level, person, True)
        if not level.is_stair:
            choose_first_doors(world, index)
    record_due(world)
