"""The figures of a run, as plain values that JSON can hold."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from evac.fire.conditions import Conditions
from evac.results.names import Names, ways_out
from evac.results.refuges import refuge_figures, safe_times
from evac.scenario import InputFile, Scenario
from evac.simulation.outcome import EventKind, Outcome

FORMAT = 1
FIRES = {
    "none": "no smoke",
    "fed": "smoke from a .fed file",
    "fds": "smoke from FDS results",
    "zone": "smoke from the zone model",
}


def zone_mark(fire: str) -> str:
    """For the end of a title, so that a picture on its own cannot pass for one of smoke from FDS."""
    return f" ({FIRES[fire]})" if fire == "zone" else ""


def figures(scenario: Scenario, outcome: Outcome) -> dict[str, Any]:
    """What a study keeps of each run, and the core of a single run's summary."""
    people = outcome.people
    out = ~np.isnan(people["exit_time"])
    safe = safe_times(outcome)
    evacuated = int(np.isfinite(safe).sum())
    incapacitated = int((~out & ~np.isnan(people["incapacitation_time"])).sum())
    remaining = len(people) - evacuated - incapacitated

    names = Names.of(scenario).openings
    exits, times = people["exit"][out], people["exit_time"][out]
    passages: dict[str, list[float]] = {}
    for index in sorted({*ways_out(scenario.building), *np.unique(exits).tolist()}):
        passages.setdefault(names[index], []).extend(times[exits == index].tolist())
    return {
        "agents": len(people),
        "evacuated": evacuated,
        "incapacitated": incapacitated,
        "remaining": remaining,
        "evacuation_time": float(np.nanmax(safe)) if evacuated and not remaining else None,
        "max_fed": float(people["fed"].max(initial=0.0)),
        "exits": {name: len(passed) for name, passed in passages.items()},
        "last_passages": {name: max(passed, default=None) for name, passed in passages.items()},
        **refuge_figures(scenario, outcome),
        "agent_seconds": float(outcome.agent_seconds),
    }


def left_inside(scenario: Scenario, outcome: Outcome) -> list[dict[str, Any]]:
    """Who is neither out nor safe in a refuge, where they are and why."""
    places = Names.of(scenario).places
    reasons = {each.person: (each.reason, each.explanation) for each in outcome.stragglers}
    events = outcome.events
    fallen = set(events["person"][events["kind"] == EventKind.FELL].tolist())
    overcome = set(events["person"][events["kind"] == EventKind.INCAPACITATED].tolist())
    listed = []
    why: tuple[str, str, str]
    left = np.flatnonzero(np.isnan(safe_times(outcome)))
    names = ("incapacitation_time", "final_xyz", "final_place", "fed")
    columns = (outcome.people[name][left].tolist() for name in names)
    for index, down_at, xyz, place, fed in zip(left.tolist(), *columns, strict=True):
        if math.isnan(down_at):
            why = ("remaining", *reasons.get(index, ("unknown", "has not left")))
        elif index in fallen and index not in overcome:
            why = ("incapacitated", "fell", f"fell at {down_at:.1f} s")
        else:
            why = ("incapacitated", "dose", f"was incapacitated by the fire at {down_at:.1f} s")
        x, y, z = (None if math.isnan(value) else round(value, 3) for value in xyz)
        story = {"agent": index + 1, "state": why[0], "reason": why[1], "explanation": why[2]}
        listed.append(story | {"place": places[place], "x": x, "y": y, "z": z, "fed": fed})
    return listed


def input_files(scenario: Scenario, conditions: Conditions | None) -> list[dict[str, str]]:
    files: Iterable[InputFile] = (*scenario.inputs, *(conditions.inputs if conditions else ()))
    return [asdict(file) | {"path": str(Path(file.path).absolute())} for file in files]


def seeds_and_fire(study: dict[str, Any]) -> str:
    first, runs = study["seed"], study["runs"]
    return f"{runs} run{'s' * (runs != 1)}, seeds {first} to {first + runs - 1}, {FIRES[study['fire']]}"


def write_json(path: Path, summary: dict[str, Any]) -> None:
    path.write_text(json.dumps(summary, indent=2, allow_nan=False) + "\n", encoding="utf-8")
