"""What a run leaves behind, before it is summarised or written."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from evac.scenario import Diagnostic

# Columns below point into these lists, with -1 for none:
#   opening  Building.exits + Building.doors
#   place    Building.plans + Building.corridors + Building.lifts
#   origin   Scenario.populations + Scenario.sources

PEOPLE = np.dtype(
    [
        ("origin", "i4"),
        ("person_type", "i4"),  # into Scenario.person_types
        ("agent_type", "i1"),
        ("group", "i4"),
        ("diameter", "f4"),
        ("torso_diameter", "f4"),
        ("speed", "f4"),  # unimpeded
        ("relaxation_time", "f4"),
        ("detection_time", "f8"),  # as drawn
        ("reaction_time", "f8"),  # as drawn
        ("entry_time", "f8"),  # the start of the run, or when a source let them in
        ("start_time", "f8"),  # when they set off; NaN if never
        ("exit_time", "f8"),  # NaN if still inside
        ("incapacitation_time", "f8"),  # by dose or by a fall; NaN if never
        ("exit", "i4"),  # an opening
        ("fed", "f8"),  # the dose at the exit, or at the end of the run
        ("heat_fed", "f8"),  # likewise, the dose of convective and radiant heat
        ("initial_place", "i4"),
        ("initial_xyz", "f8", 3),  # z is that of the walking surface
        ("final_place", "i4"),  # where they are at the end, or left from
        ("final_xyz", "f8", 3),
    ]
)

# One person in one frame. Outside the building, place and sample are -1 and the reals NaN;
# in a corridor or a lift, x, y, z and angle are NaN.
TRACK = np.dtype(
    [
        ("x", "f4"),
        ("y", "f4"),
        ("z", "f4"),  # of the walking surface
        ("angle", "f4"),  # degrees from +x
        ("speed", "f4"),
        ("fed", "f4"),
        ("heat_fed", "f4"),
        ("sample", "i4"),  # the point of the SampleLayout whose air the person breathes
        ("place", "i2"),
        ("target", "i2"),  # an opening
    ]
)


class EventKind(IntEnum):
    """The comments say what an event's `subject` is."""

    EXIT = 0  # opening
    COUNTED = 1  # opening
    DOOR = 2  # opening
    LEFT_CORRIDOR = 3  # into Building.corridors
    ENTERED = 4  # into Scenario.sources
    INCAPACITATED = 5  # place
    FELL = 6  # place
    ALARMED = 7  # into Scenario.alarms; `value` is the new reaction time
    FREED = 8  # place; was stuck, and was helped past the spot
    SHELTERED = 20  # into Building.rooms; reached a refuge
    ENTERED_LIFT = 30  # into Building.corridors + Building.lifts
    LEFT_LIFT = 31  # likewise
    FETCHED = 21  # into Scenario.teams; its assistants began to move this client


EVENT = np.dtype(
    [
        ("time", "f8"),
        ("value", "f8"),  # the person's dose, unless the kind says otherwise
        ("person", "i4"),
        ("kind", "i4"),
        ("subject", "i4"),
        ("target", "i4"),  # an opening
        ("sees_target", "i4"),
    ],
    align=True,
)

Reason = Literal[
    "not_started",
    "walking",
    "slowed_by_smoke",
    "no_tenable_door",
    "lost",
    "no_way_out",
    "narrow_gap",
    "waiting",
    "told_to_wait",
    "unreachable_goal",
    "refuge_full",
    "awaits_lift",
    "in_lift",
    "no_lift",
    "undecided",
    "assisting",
    "awaits_assistance",
    "too_few_assistants",
    "out_of_reach",
    "cannot_move",
]


@dataclass(frozen=True)
class Straggler:
    """Why an able person is still inside at the end."""

    person: int
    reason: Reason
    explanation: str  # a phrase that follows "Person 7 ...", such as "has not set off yet"


@dataclass(frozen=True)
class Counts:
    """The counts table. Columns are keyed by its two header rows, in its order; time is not one."""

    times: NDArray[np.float64]
    columns: dict[tuple[str, str], NDArray[Any]]  # integers or reals


@dataclass(frozen=True)
class Trajectories:
    """Frames until nobody is left. A large `frames` is mapped from a scratch file: read it in slices."""

    times: NDArray[np.float64]
    frames: NDArray[np.void]  # TRACK, as [time, person]


STATE_CHANGE = np.dtype([("time", "f8"), ("person", "i4"), ("state", "i1")])


@dataclass(frozen=True)
class Timeline:
    """Everybody's state in one respect, which is 0 until it first changes."""

    name: str
    states: tuple[str, ...]
    changes: NDArray[np.void]  # STATE_CHANGE, in order of time


# A car's journey with riders. A time is NaN if the run ended before.
TRIP = np.dtype(
    [
        ("lift", "i4"),
        ("place", "i4"),  # the floor of the pick-up
        ("riders", "i4"),
        ("pickup_time", "f8"),  # the car stops there
        ("departure_time", "f8"),
        ("discharge_time", "f8"),  # it stops at the discharge floor
        ("end_time", "f8"),  # it is empty, and its doors are shut
    ]
)
CAR = np.dtype([("z", "f4"), ("riders", "i2"), ("is_open", "i1")])


@dataclass(frozen=True)
class LiftLog:
    trips: NDArray[np.void]  # TRIP
    times: NDArray[np.float64]
    cars: NDArray[np.void]  # CAR, as [time, lift]
    smoke_times: tuple[dict[str, float], ...]  # for each lift, when its landing on a floor was first in smoke


@dataclass(frozen=True, kw_only=True)
class Outcome:
    people: NDArray[np.void]  # PEOPLE; row k is the person whom files and messages call k + 1
    events: NDArray[np.void]  # EVENT, in order of time
    counts: Counts
    trajectories: Trajectories | None
    stragglers: tuple[Straggler, ...]
    simulated_until: float  # the end of the run, or when the building was empty for good
    agent_seconds: float
    warnings: tuple[Diagnostic, ...]
    timelines: tuple[Timeline, ...] = ()
    lifts: LiftLog | None = None
