"""CHID_evac.out. Its table of people and its event lines keep the columns that users' scripts read."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evac.results.names import Names
from evac.results.variables import event_subjects
from evac.scenario import Scenario
from evac.simulation.outcome import EventKind, Outcome

_COLOUR = 1  # people have no colours here; the column stays so that the others keep their places
_CHOICE = "Color_i={colour:4d}{target:3d}{agent_type:3d}"
_EVENT_LINES = {
    EventKind.EXIT: "{person:6d} out at {time:8.2f} s, exit {subject}, FED={value:8.4f}, " + _CHOICE,
    EventKind.COUNTED: "{person:6d} counted at {time:8.2f} s, counter {subject}, FED={value:8.4f}, "
    + _CHOICE,
    EventKind.DOOR: "{person:6d} out at {time:8.2f} s, door {subject} FED {value:8.4f}, " + _CHOICE,
    EventKind.LEFT_CORRIDOR: "{person:6d} exits {time:8.2f} s, corr {subject}{value:8.4f}",
    EventKind.ENTERED_LIFT: "{person:6d} enters {time:8.2f} s, lift {subject}, FED={value:8.4f}",
    EventKind.LEFT_LIFT: "{person:6d} exits {time:8.2f} s, lift {subject}, FED={value:8.4f}",
    EventKind.ENTERED: "{person:6d} in at {time:8.2f} s, entry {subject}",
    EventKind.INCAPACITATED: "{person:6d} dead at {time:8.2f} s, in {subject}, FED={value:8.4f}",
    EventKind.FELL: "{person:6d} fell at {time:8.2f} s, in {subject}",
    EventKind.ALARMED: "{person:7d} detection by {subject} at {time:7.2f} s, new Tpre is {value:6.2f} s",
    EventKind.SHELTERED: "{person:6d} in refuge at {time:8.2f} s, room {subject}, FED={value:8.4f}",
    EventKind.FETCHED: "{person:6d} fetched at {time:8.2f} s, team {subject}, FED={value:8.4f}",
    EventKind.FREED: "{person:6d} was stuck and was helped on at {time:8.2f} s, in {subject}",
}


def write_log(path: Path, scenario: Scenario, outcome: Outcome, summary: dict[str, Any]) -> None:
    rows = _person_rows(outcome.people)
    sections = (
        _header(scenario, summary),
        _initial_people(scenario, outcome.people, rows),
        _events(scenario, outcome, rows),
        _ending(summary),
    )
    with path.open("w", encoding="utf-8", errors="backslashreplace") as file:
        for section in sections:
            file.write("\n")
            file.writelines(f"{line}\n" for line in section)


def _header(scenario: Scenario, summary: dict[str, Any]) -> Iterator[str]:
    settings = scenario.settings
    criterion = settings.door_choice.smoke_criterion
    facts = {
        "evac version": summary["version"],
        "Case": f"{scenario.chid} {scenario.title}".rstrip(),
        "Model": summary["model"],
        "Seed": summary["seed"],
        "Door smoke criterion": f"FED {criterion:g}" if criterion > 0 else f"visibility {-criterion:g} m",
        "Fire data": {"none": "none, a drill", "zone": "the zone model"}.get(
            summary["fire"], summary["fire"]
        ),
    }
    if summary["fire"] != "none":
        facts["Activity level"] = ("rest", "light work", "heavy work")[settings.smoke.activity - 1]
        facts["Soot mass extinction"] = f"{settings.fire.mass_extinction:g} m2/kg"
    yield from (f" {name:22}: {value}" for name, value in facts.items())
    yield from (f" {'Fire source':22}: {note}" for note in summary["fire_notes"])
    yield from (f" {'Input':22}: {file['path']} (SHA-256 {file['sha256']})" for file in summary["inputs"])
    yield from (f" WARNING: {warning}" for warning in summary["warnings"])


def _person_rows(people: NDArray[np.void]) -> list[str]:
    """Groups count up from 1, and people on their own down from -1."""
    groups = people["group"].tolist()
    sizes, lone = Counter(groups), 0
    numbers: dict[int, int] = {}
    columns = ("reaction_time", "detection_time", "diameter", "speed", "relaxation_time", "initial_place")
    rows = []
    for index, (group, (x, y, z), (reaction, detection, diameter, speed, tau, place)) in enumerate(
        zip(groups, people["initial_xyz"].tolist(), people[list(columns)].tolist(), strict=True)
    ):
        if group < 0 or sizes[group] == 1:
            number = lone = lone - 1
        else:
            number = numbers.setdefault(group, len(numbers) + 1)
        rows.append(
            f"{index + 1:6d} {x:7.2f} {y:7.2f} {z:7.2f} {reaction:7.2f} {detection:7.2f}"
            f" {diameter:5.2f} {speed:5.2f} {tau:5.2f} {number:5d} {place + 1:3d}{_COLOUR:4d}"
        )
    return rows


def _initial_people(scenario: Scenario, people: NDArray[np.void], rows: list[str]) -> Iterator[str]:
    initial = np.flatnonzero(people["origin"] < len(scenario.populations))
    placed = Counter(people["initial_place"][initial].tolist())
    begin = scenario.settings.clock.begin
    for index in range(len(scenario.building.plans)):
        yield f" EVAC: Time {begin:8.2f} mesh {index + 1} number of humans {placed[index]}"
    yield ""
    yield " EVAC: Initial positions of the agents"
    yield " Agent      X       Y       Z    Tpre    Tdet   Dia    V0   Tau   I_gr I_ff COLOR_INDEX"
    yield from (rows[index] for index in initial.tolist())


def _events(scenario: Scenario, outcome: Outcome, rows: list[str]) -> Iterator[str]:
    subjects = event_subjects(scenario, Names.of(scenario))
    subjects[EventKind.ALARMED] = ["/".join(alarm.devices) for alarm in scenario.alarms]
    exits, doors = len(scenario.building.exits), len(scenario.building.doors)
    # The log numbers doors first and exits after them, from 1; 0 is no target.
    targets = [*range(doors + 1, doors + exits + 1), *range(1, doors + 1), 0]
    agent_types = outcome.people["agent_type"].tolist()
    columns = ["time", "value", "person", "kind", "subject", "target", "sees_target"]
    for time, value, person, kind, subject, target, sees in outcome.events[columns].tolist():
        yield " Agent n:o" + _EVENT_LINES[kind].format(
            person=person + 1,
            time=time,
            value=value,
            subject=subjects[kind][subject],
            colour=_COLOUR,
            target=targets[target] if sees else -targets[target],
            agent_type=agent_types[person],
        )
        if kind == EventKind.ENTERED:
            yield rows[person]


def _ending(summary: dict[str, Any]) -> Iterator[str]:
    yield (
        f" EVAC: At {summary['end_time']:.2f} s, of {summary['agents']} agents: {summary['evacuated']} "
        f"evacuated, {summary['incapacitated']} incapacitated, {summary['remaining']} remaining"
    )
    for name, count in summary.get("refuges", {}).items():
        yield f" EVAC: Of the evacuated, {count} are in the refuge {name}"
    for person in summary["left_inside"]:
        yield f" EVAC: Person {person['agent']}, in {person['place']}, {person['explanation']}"
