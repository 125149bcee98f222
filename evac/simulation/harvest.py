"""From the arrays of a run to its Outcome."""

import mmap
import tempfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from evac.compiled.records import Table
from evac.geometry.nearby import elevation_on
from evac.geometry.tables import Site
from evac.scenario import AreaCounter, Exit, Scenario
from evac.simulation.allocation import WHOLE_TRACK, blank_frames
from evac.simulation.outcome import EVENT, PEOPLE, TRACK, Counts, EventKind, Trajectories
from evac.simulation.recording import row_layout
from evac.state.person import Person
from evac.state.world import World

_KEPT_IN_MEMORY = 2**26  # bytes of trajectories


class Harvest:
    """Empties the kernels' buffers as a run goes on."""

    def __init__(self) -> None:
        self.events: list[NDArray[np.void]] = []
        self._frames: list[NDArray[np.void]] = []
        self._spool: IO[bytes] | None = None

    def collect(self, world: World, *, is_last: bool = False) -> None:
        census, time, buffer = world.census[0], world.time[0], world.log.frames.view(WHOLE_TRACK)
        if census.events:
            self.events.append(world.log.events[: census.events].copy())
            census.events = 0
        if is_last or time.buffered_frames == len(buffer):
            self._frames.append(buffer[: time.buffered_frames].copy())
            buffer[: time.buffered_frames], time.buffered_frames = blank_frames(1, 1).view(WHOLE_TRACK), 0
            if self._spool or sum(frames.nbytes for frames in self._frames) > _KEPT_IN_MEMORY:
                self._spool = self._spool or tempfile.TemporaryFile()  # noqa: SIM115  # closed by `trajectories`
                self._spool.writelines(frames.tobytes() for frames in self._frames)
                self._frames.clear()

    def trajectories(self, world: World) -> Trajectories:
        time, begin = world.time[0], world.settings[0].clock.begin
        if self._spool:
            with self._spool as spool:
                spool.flush()
                mapped = mmap.mmap(spool.fileno(), 0, access=mmap.ACCESS_READ)
            frames = np.frombuffer(mapped, TRACK).reshape(time.next_frame, -1)
        else:
            frames = np.concatenate(self._frames).view(TRACK)
        times = _clock_times(begin, world.log.frame_ticks[: time.next_frame], time.tick_length)
        return Trajectories(times, frames[:, : world.census[0].entered])

    def all_events(self, world: World) -> NDArray[np.void]:
        down = world.people[world.people["is_down"]]
        collapses = np.zeros(len(down), EVENT)
        collapses["time"], collapses["person"], collapses["target"] = down["down_time"], down["number"], -1
        collapses["kind"] = np.where(down["has_fallen"], EventKind.FELL, EventKind.INCAPACITATED)
        collapses["subject"], collapses["value"] = _places(world.site, down), down["down_dose"]
        events = np.concatenate([*self.events, collapses], dtype=EVENT)
        return events[np.argsort(events["time"], kind="stable")]


def _clock_times(begin: float, ticks: NDArray[np.int64], tick_length: float) -> NDArray[np.float64]:
    return (begin + ticks * tick_length).round(9)


def by_number(people: Table[Person], numbers: NDArray[np.int32]) -> Table[Person]:
    entered = np.flatnonzero(numbers >= 0)
    return people.take(entered[np.argsort(numbers[entered])])


def people_table(world: World, at_start: Table[Person]) -> NDArray[np.void]:
    """`at_start` is a copy of the people from when the run began."""
    site = world.site
    people, first = (
        by_number(world.people, world.people["number"]),
        by_number(at_start, world.people["number"]),
    )
    table = np.zeros(len(people), PEOPLE)
    for name in (
        "origin",
        "person_type",
        "agent_type",
        "group",
        "relaxation_time",
        "entry_time",
        "start_time",
        "exit_time",
        "exit",
    ):
        table[name] = people[name]
    table["diameter"], table["torso_diameter"], table["speed"] = (
        2 * people["radius"],
        2 * people["torso"],
        people["calm_speed"],
    )
    table["detection_time"], table["reaction_time"] = first["detection_time"], first["reaction_time"]
    table["incapacitation_time"], table["fed"], table["heat_fed"] = (
        people["down_time"],
        people["dose"],
        people["heat_dose"],
    )

    table["initial_place"], table["final_place"] = people["first_level"], _places(site, people)
    table["initial_xyz"] = _xyz(
        site, people["first_level"], people["first_x"], people["first_y"], people["first_slope"]
    )
    table["final_xyz"] = _xyz(site, people["level"], people["x"], people["y"], people["slope"])
    return table


def _places(site: Site, people: Table[Person]) -> NDArray[np.int32]:
    return np.where(people["passage"] >= 0, len(site.levels) + people["passage"], people["level"])


def _xyz(
    site: Site,
    level: NDArray[np.int32],
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    slope: NDArray[np.int32],
) -> NDArray[np.float64]:
    z = site.levels["elevation"][level]
    for index in np.flatnonzero(slope >= 0):
        z[index] = elevation_on(site.slopes[slope[index]], x[index], y[index])
    return np.stack([site.levels["x0"][level] + x, site.levels["y0"][level] + y, z], axis=-1)


def counts_table(scenario: Scenario, world: World) -> Counts:
    """The original's columns, in its order."""
    building, site, rows = scenario.building, world.site, world.log.rows
    passages, counts, targets, harm = row_layout(site)

    def of_opening(block: int, opening: int) -> NDArray[np.int64]:
        return (
            rows[:, block + np.flatnonzero(site.portals["opening"] == opening)].sum(axis=1).astype(np.int64)
        )

    exits, doors = list(enumerate(building.exits)), list(enumerate(building.doors, len(building.exits)))
    inside = rows[:, :counts].astype(np.int64)
    columns: dict[tuple[str, str], NDArray[Any]] = {("AgentsInside", "AllAgents"): inside.sum(axis=1)}
    columns |= {("AgentsInsideMesh", plan.id): inside[:, k] for k, plan in enumerate(building.plans)}
    columns |= {
        ("AgentsInsideCorr", way.id): inside[:, k] for k, way in enumerate(building.corridors, passages)
    }
    cars = enumerate(building.lifts, passages + len(building.corridors))
    columns |= {("AgentsInsideLift", lift.id): inside[:, k] for k, lift in cars}
    columns |= {("ExitCounter", part.id): of_opening(counts, k) for k, part in exits}
    columns |= {("DoorCounter", door.id): of_opening(counts, k) for k, door in doors}
    real_exits = [(k, part) for k, part in exits if isinstance(part, Exit) and not part.count_only]
    columns |= {("TargetExitCounter", part.id): of_opening(targets, k) for k, part in real_exits}
    columns |= {("TargetDoorCounter", door.id): of_opening(targets, k) for k, door in doors}
    for k, part in exits:
        if isinstance(part, AreaCounter) and part.reports_density:
            columns["DensityCounter", part.id] = of_opening(counts, k) / max(part.area.plan_area, 1e-9)
    settings = scenario.settings
    lists_harm = settings.fire.lists_dose or settings.falling.duration >= 0 or rows[:, harm].any()
    if world.census[0].has_smoke or lists_harm:
        columns["Agents", "Number_of_Deads"] = rows[:, harm].astype(np.int64)
        columns["FED_Index", "FED_max"], columns["FED_Index", "FED_max_alive"] = (
            rows[:, harm + 1],
            rows[:, harm + 2],
        )
    clock = scenario.settings.clock
    return Counts(_clock_times(clock.begin, world.log.row_ticks, clock.max_step), columns)
