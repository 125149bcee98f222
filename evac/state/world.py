"""All that a step reads and writes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evac.compiled.records import Record, Single, Table
from evac.geometry.gates import Gate
from evac.geometry.tables import Site
from evac.scenario import Settings
from evac.state.fleet import Fleet
from evac.state.person import Background, Body, Group, Person
from evac.state.routes import Routes

QUEUE_BINS = 50
BATCH = 64  # as many people go through all passes of a stage together as stay in the near caches


class Time(Record):
    """A tick is the longest step. Stiff contacts split it, on their own level only."""

    tick: int  # negative while bodies settle before the run
    tick_length: float
    now: float  # at the start of the tick
    pause_tick: int  # where the kernels hand back to Python
    listing_tick: int  # when the bodies were last sorted
    since_listing: float  # s between that time and the one before
    is_open: bool  # the tick has begun, and waits for longer lists of neighbours
    next_row: int  # of the counts
    next_frame: int  # of the trajectories
    buffered_frames: int


class Census(Record):
    entered: int
    inside: int
    expected: int  # people whom sources may still let in
    arrivals: int  # on levels, since the bodies were sorted
    events: int
    longest_list: int  # the most neighbours that anyone had room for or wanted
    largest_radius: float
    has_smoke: bool
    may_overlap: bool  # so nobody needs a free spot to arrive
    paces_doorways: bool  # the movement model keeps their flow limits itself
    needs_listing: bool
    has_door_change: bool  # in this tick
    knows_some_door: bool  # whether any door is known to all


class Occupancy(Record):
    """One level's slots, and its step."""

    first_slot: int
    end_slot: int
    drift: float  # the farthest that anybody is from where they were sorted
    step: float
    step_limit: float
    step_end: float  # on the run's clock
    long_step: float  # of those who doze, if it is due along with this one; else 0
    is_first_step: bool  # of the tick


class Air(Record):
    extinction: Single  # 1/m
    dose_rate: Single  # 1/s
    heat_rate: Single


class DoorState(Record):
    # Copies from its Portal, packed so that lanes can go through many doors.
    x: Single
    y: Single
    headway: Single  # s that each person ahead is reckoned to take
    queue_range: Single  # the distance that its queue bins span
    half_width: Single

    is_open: bool
    is_locked: bool
    passed: int
    next_arrival: float  # where people may overlap: when the next may come from a corridor or a source
    arrival_interval: float  # s between two from a corridor


class PassageState(Record):
    inside: int
    latest_rider: int
    car: int  # a lift's Car
    car_due: float  # when that changes


class Inflow(Record):
    """A source and the people it has yet to let in."""

    portal: int
    next_person: int
    end_person: int
    interval: float  # 0 if `Person.entry_time` alone sets the pace
    due: float
    stop_time: float


class Columns(NamedTuple):
    """Some fields of the bodies again, slot by slot, so that whole buckets are read as vectors."""

    x: NDArray[np.float32]
    y: NDArray[np.float32]
    radius: NDArray[np.float32]
    section: NDArray[np.float32]
    sorted_vx: NDArray[np.float32]  # when the bodies were sorted
    sorted_vy: NDArray[np.float32]
    queue: NDArray[np.float32]  # the door that they see and make for, or -1
    queue_distance: NDArray[np.float32]
    is_near_portal: NDArray[np.float32]  # 1 while a stride is left for `cross_portals` to end


class Sector(Record):
    """One of the three candidate directions in counterflow."""

    score: float
    people: int
    opposed: int


class Fetching(Record):
    """The slots whose rows are yet to be asked for, ahead of their batch."""

    next_slot: int
    end_slot: int


class Runs(NamedTuple):
    """Of slots. See `places.list_runs`."""

    firsts: NDArray[np.uint32]
    ends: NDArray[np.uint32]


class Scratch(NamedTuple):
    """Each thread has its own. Like the columns, the lists have LANES spare places."""

    sectors: Table[Sector]
    found: NDArray[np.uint32]  # slots
    rivals: NDArray[np.uint32]  # portals
    doubtful: NDArray[np.uint32]  # one lane-full
    batch: NDArray[np.uint32]  # up to BATCH slots or people, in the order in which a pass takes them
    tallies: NDArray[np.uint32]  # BATCH counts
    costs: NDArray[np.float32]  # of each portal
    gaps: NDArray[np.float32]  # of a batch
    ways: NDArray[np.float64]  # [place in a batch, component]
    runs: Runs
    fetching: Table[Fetching]


class Log(NamedTuple):
    """What is recorded for the results."""

    events: NDArray[np.void]
    row_ticks: NDArray[np.int64]
    rows: NDArray[np.float64]
    frame_ticks: NDArray[np.int64]
    frames: NDArray[np.void]  # [buffered frame, person's number]


class World(NamedTuple):
    site: Site
    fields: NDArray[np.float32]
    detours: NDArray[np.int32]
    settings: Table[Settings]
    time: Table[Time]
    census: Table[Census]
    air: Table[Air]
    people: Table[Person]
    groups: Table[Group]
    knowledge: NDArray[np.uint8]  # [person, portal]
    bodies: Table[Body]
    backgrounds: Table[Background]  # slot by slot, like the bodies
    columns: Columns
    occupancy: Table[Occupancy]
    bucket_starts: NDArray[np.uint32]
    buckets: NDArray[np.int32]  # of each person, while they are sorted; -1 unless on foot
    neighbours: NDArray[np.uint32]  # [slot, k]
    arrivals: NDArray[np.int32]  # people
    doors: Table[DoorState]
    gates: Table[Gate]  # empty unless some exit, door or doorway has a rule
    queues: NDArray[np.int32]  # [portal, bin]: people bound for it, in this bin or a nearer one
    views: NDArray[np.uint8]  # for each door and cell: SEES_* at eye height, once somebody has looked
    clearings: NDArray[np.uint32]  # for each cell, once somebody has needed it
    passages: Table[PassageState]
    inflows: Table[Inflow]
    board: NDArray[np.int64]  # where threads share out work
    routes: Routes
    fleet: Fleet
    log: Log
    scratch: Scratch
