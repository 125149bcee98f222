"""The arrays of one run."""

import math

import numpy as np
from numpy.typing import NDArray

from evac.compiled.records import Table, frozen_copy, on_cache_lines, read_only
from evac.compiled.vectors import LANES
from evac.geometry.gates import new_gates
from evac.geometry.tables import Site
from evac.movement.catalogue import model_named
from evac.scenario import Clock
from evac.scenario.diagnostics import input_error
from evac.simulation.board import new_board
from evac.simulation.outcome import EVENT, TRACK
from evac.simulation.population import Crowd
from evac.simulation.recording import row_layout
from evac.simulation.setup import Prepared
from evac.simulation.step import SPARE_EVENTS
from evac.state.fleet import new_fleet
from evac.state.person import Background, Body, Status
from evac.state.routes import no_routes
from evac.state.world import (
    BATCH,
    QUEUE_BINS,
    Air,
    Census,
    Columns,
    DoorState,
    Fetching,
    Log,
    Occupancy,
    PassageState,
    Runs,
    Scratch,
    Sector,
    Time,
    World,
)

WHOLE_TRACK = np.dtype((np.void, TRACK.itemsize))  # numpy would copy a TRACK field by field

_FIRST_LIST_LENGTH = 16
_FRAME_BUFFER = 2**23  # bytes
_MOST_COUNTS, _MOST_TRACKS = 10**8, 5 * 10**9  # values in the counts table, people times frames
_SETTLING_PER_FIELD, _LONGEST_SETTLING = 0.5, 2.0  # s


def frozen(site: Site) -> Site:
    return Site(*map(read_only, site))


def tick_of(clock: Clock, time: float) -> int:
    """The first tick that starts at or after a time."""
    return math.ceil((time - clock.begin) / clock.max_step - 1e-6)


def _new_scratch(people: int, portals: int) -> Scratch:
    return Scratch(
        sectors=Sector.table(3),
        found=np.zeros(people + LANES, np.uint32),
        rivals=np.zeros(portals + LANES, np.uint32),
        doubtful=np.zeros(LANES, np.uint32),
        batch=np.zeros(BATCH + LANES, np.uint32),
        tallies=np.zeros(BATCH, np.uint32),
        costs=np.zeros(portals + LANES, np.float32),
        gaps=np.zeros(BATCH, np.float32),
        ways=np.zeros((BATCH, 2)),
        runs=Runs(*np.zeros((2, people + LANES), np.uint32)),
        fetching=Fetching.table(1),
    )


def new_lists(people: int, length: int) -> NDArray[np.uint32]:
    return np.zeros((people, length), np.uint32)


def new_world(prepared: Prepared, site: Site, crowd: Crowd, *, has_smoke: bool, trajectories: bool) -> World:
    settings, people, last = prepared.scenario.settings, crowd.people, site.levels[-1]
    clock, inside = settings.clock, int((people["status"] == Status.ON_FOOT).sum())
    most_fields = np.bincount(site.portals["level"][site.portals["zone"] >= 0], minlength=1).max()
    settling = -math.ceil(min(_LONGEST_SETTLING, _SETTLING_PER_FIELD * most_fields) / clock.max_step)
    if not model_named(prepared.scenario.model).settles:
        settling = 0
    world = World(
        site=site,
        fields=read_only(prepared.fields),
        detours=np.zeros(0, np.int32),
        settings=frozen_copy(settings),
        time=Time.row(tick=settling, listing_tick=settling, tick_length=clock.max_step, now=clock.begin),
        census=Census.row(
            entered=inside,
            inside=inside,
            expected=len(people) - inside,
            largest_radius=people["radius"].max(initial=0.0),
            has_smoke=has_smoke,
            needs_listing=True,
            knows_some_door=site.portals["known_to_all"].any(),
        ),
        air=Air.table(prepared.sample_count if has_smoke else 0),
        people=people,
        groups=crowd.groups,
        knowledge=crowd.knowledge,
        bodies=on_cache_lines(Body.table(len(people))),
        backgrounds=Background.table(len(people)),
        columns=Columns(*np.zeros((len(Columns._fields), len(people) + LANES), np.float32)),
        occupancy=Occupancy.table(len(site.levels)),
        buckets=np.zeros(len(people), np.int32),
        bucket_starts=np.zeros(last.first_bucket + last.buckets_x * last.buckets_y + 2, np.uint32),
        neighbours=new_lists(len(people), _FIRST_LIST_LENGTH),
        arrivals=np.zeros(2 * len(people), np.int32),
        doors=_new_doors(site, settings.door_choice.specific_flow),
        gates=new_gates(prepared.scenario.building, clock.begin),
        queues=np.zeros((len(site.portals), QUEUE_BINS), np.int32),
        views=np.zeros(len(prepared.fields), np.uint8),
        clearings=np.zeros(len(site.cells), np.uint32),
        passages=PassageState.table(len(site.passages)),
        inflows=crowd.inflows,
        board=new_board(len(people)),
        routes=no_routes(),
        fleet=new_fleet(0, 0),
        log=_new_log(clock, site, len(people), trajectories),
        scratch=_new_scratch(len(people), len(site.portals)),
    )
    world.occupancy["step_limit"], world.passages["latest_rider"] = clock.max_step, -1
    return world


def _new_doors(site: Site, specific_flow: float) -> Table[DoorState]:
    doors = DoorState.table(len(site.portals))
    for name in ("x", "y", "half_width"):
        doors[name] = site.portals[name]
    doors["headway"] = 1 / np.maximum(2 * abs(specific_flow) * site.portals["half_width"], 1e-9)
    doors["queue_range"] = 1.0
    return doors


def _new_log(clock: Clock, site: Site, people: int, trajectories: bool) -> Log:
    columns = row_layout(site)[-1] + 3
    row_ticks = _ticks_every(clock, clock.counts_interval, _MOST_COUNTS // columns, "DT_HRR")
    frame_ticks = np.zeros(0, np.int64)
    if trajectories:
        frame_ticks = _ticks_every(
            clock, clock.trajectory_interval, min(_MOST_COUNTS, _MOST_TRACKS // max(1, people)), "DT_PART"
        )
    width = people if trajectories else 0
    buffered = min(len(frame_ticks), _FRAME_BUFFER // max(1, width * TRACK.itemsize)) + 2
    # In one tick a person can pass a door, every corridor, and each counter in every step of it.
    steps = math.ceil(clock.max_step / min(clock.min_step, clock.max_step))
    most_in_a_tick = min(people, 10**4) * min(steps, 4) * len(site.portals) + people * (
        len(site.passages) + 3
    )
    return Log(
        events=np.zeros(SPARE_EVENTS + most_in_a_tick, EVENT),
        row_ticks=row_ticks,
        rows=np.zeros((len(row_ticks), columns)),
        frame_ticks=frame_ticks,
        frames=blank_frames(buffered, width),
    )


def blank_frames(frames: int, people: int) -> NDArray[np.void]:
    nobody = tuple(math.nan if TRACK[name].kind == "f" else -1 for name in TRACK.names or ())
    return np.full((frames, people), np.array([nobody], TRACK).view(WHOLE_TRACK)).view(TRACK)


def _ticks_every(clock: Clock, interval: float, most: int, keyword: str) -> NDArray[np.int64]:
    """The start, the first tick to reach each multiple of the interval, and the end."""
    duration, interval = max(0.0, clock.end - clock.begin), max(interval, clock.max_step)
    if duration / interval > most:
        raise input_error(
            f"Output every {interval:g} s for {duration:g} s would be too large.",
            hint=f"Raise {keyword} on DUMP to {duration / most:.2g} or more, or end the run sooner.",
        )
    times = np.r_[np.arange(math.floor(duration / interval + 1e-9) + 1) * interval, duration]
    return np.unique(np.ceil(times / clock.max_step - 1e-6).astype(np.int64))
