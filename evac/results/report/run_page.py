"""What the report of one run says."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evac.results.figures.catalogue import RunFigures
from evac.results.figures.curves import flow_window, peak_flow
from evac.results.refuges import got_out, last_safe
from evac.results.report import differences
from evac.results.report.lifts import lift_cautions, lift_table
from evac.results.report.parts import (
    NOTHING,
    Picture,
    Table,
    Tile,
    common,
    counted,
    dose,
    number,
    pictures,
    seconds,
)
from evac.results.stored.margins import Margins
from evac.results.stored.run import Run

_MOST_LEVELS, _MOST_LISTED, _MOST_ROWS = 12, 5, 100
_WORRYING_DOSE = 0.3
_REASONS = {
    "dose": "Incapacitated by the fire",
    "fell": "Fallen",
    "not_started": "Had not set off",
    "walking": "Still on the way",
    "waiting": "Waiting",
    "awaits_lift": "Waiting for a lift",
    "in_lift": "In a lift",
    "no_lift": "Found no lift that would take them",
    "undecided": "Had not decided to leave",
    "slowed_by_smoke": "Slowed by smoke",
    "no_tenable_door": "No door was free enough of smoke",
    "told_to_wait": "Waiting, as their goal asks",
    "unreachable_goal": "Could not reach their goal",
    "refuge_full": "Found no place in a refuge",
    "assisting": "Still assisting others",
    "awaits_assistance": "Waiting for assistants",
    "too_few_assistants": "Had too few assistants",
    "out_of_reach": "Out of the assistants' reach",
    "cannot_move": "Could not move by themselves",
    "no_way_out": "No way out",
    "narrow_gap": "Held by a narrow gap",
}


def run_page(run: Run, room_for_maps: float = math.inf) -> dict[str, Any]:
    figures, summary = RunFigures(run), run.summary
    freed = len(np.unique(run.events("freed")["agent"]))
    least = figures.margins and figures.margins.least()
    is_all_out = summary["evacuated"] == run.count
    is_late = bool(is_all_out and least and least.seconds < 0)
    maps = _maps(figures, room_for_maps)
    return common(run.data, summary, f"seed {summary['seed']}", [differences.freed(freed)] * bool(freed)) | {
        "verdict": _verdict(summary) + " But people were in places that had become untenable." * is_late,
        "is_alarming": not is_all_out or is_late,
        "tiles": [
            _out_tile(summary),
            _time_tile(summary),
            _dose_tile(run),
            _margin_tile(run, figures.margins),
        ],
        "cautions": _cautions(run, figures.margins, freed) + lift_cautions(run),
        "left_inside": _left_inside(summary),
        "over_time": pictures(figures.over_time()),
        "passages": [_exits(run), _refuges(run), lift_table(run), _inner_lines(run)],
        "doses": pictures(figures.doses()),
        "maps": maps,
        "unmapped": len(run.busiest(len(run.levels))) - len(maps) if run.has_paths else 0,
        "has_aset": bool(figures.margins and figures.margins.limits),
        "has_fire": run.has_fire,
        "has_paths": run.has_paths,
        "has_people": bool(run.count),
        "has_smoke": "smoke" in run.data and not np.isnan(run.data.smoke[-1].values).all(),
        "level_names": [level.name for level in run.levels],
        "populations": _populations(run),
    }


def _maps(figures: RunFigures, room: float) -> list[tuple[str, list[Picture]]]:
    """Of the level with the smallest margin, and of the busiest for as long as there is room, in bytes."""
    if figures.margins is None:
        return []
    run, least, drawn = figures.run, figures.margins.least(), {}
    busiest = sorted(run.busiest(_MOST_LEVELS), key=lambda level: -run.headcounts[:, level.index].sum())
    for level in dict.fromkeys([least.level, *busiest] if least else busiest):
        if room > 0:
            drawn[level.index] = pictures(figures.maps(level))
            room -= sum(len(picture.source) for picture in drawn[level.index])
    return [(run.levels[index].name, drawn[index]) for index in sorted(drawn)]


def _verdict(summary: dict[str, Any]) -> str:
    agents, out = summary["agents"], summary["evacuated"]
    if not agents:
        return "Nobody was in the building."
    if out == agents:
        return f"Everyone {got_out(summary)}, the last at {seconds(summary['evacuation_time'])}."
    fates = {
        "incapacitated": summary["incapacitated"],
        f"still inside at {summary['end_time']:g} s": summary["remaining"],
    }
    told = " and ".join(f"{n:,} {'was' if n == 1 else 'were'} {fate}" for fate, n in fates.items() if n)
    return f"Not everyone {got_out(summary)}: {told}."


def _out_tile(summary: dict[str, Any]) -> Tile:
    agents, out = summary["agents"], summary["evacuated"]
    used = sum(map(bool, summary["exits"].values()))
    if sheltered := summary.get("in_refuge"):
        detail = f"{sheltered:,} in a refuge, {out - sheltered:,} outside"
        return Tile("People safe", f"{out:,} of {agents:,}", detail, out < agents)
    return Tile(
        "People out", f"{out:,} of {agents:,}", f"by {counted(used, 'exit')}" if out else "", out < agents
    )


def _time_tile(summary: dict[str, Any]) -> Tile:
    last = last_safe(summary)
    safe = "safe" if summary.get("in_refuge") else "out"
    if summary["remaining"]:
        detail = "nobody had left" if last is None else f"the last one was {safe} at {seconds(last)}"
        return Tile("Evacuation time", f"over {summary['end_time']:g}\u00a0s", detail, True)
    detail = "without the incapacitated" if summary["incapacitated"] else f"until the last person was {safe}"
    return Tile("Evacuation time", seconds(last), "nobody left" if last is None else detail)


def _dose_tile(run: Run) -> Tile:
    if not run.has_fire or not run.count:
        return Tile(
            "Worst dose (FED)", NOTHING, "nobody was inside" if run.has_fire else "the run had no smoke"
        )
    doses, is_out = run.people["fed"], np.isfinite(run.people["exit_time"])
    worst = int(doses.argmax())
    detail = f"person {worst + 1}"
    if is_out.any() and not is_out[worst]:
        detail += f"; {dose(doses[is_out].max())} among those who got out"
    return Tile("Worst dose (FED)", dose(doses[worst]), detail, doses[worst] >= _WORRYING_DOSE)


def _margin_tile(run: Run, margins: Margins | None) -> Tile:
    label = "Smallest ASET \u2212 RSET"
    if not run.has_fire:
        return Tile(label, NOTHING, "the run had no smoke")
    if margins is None or not margins.limits:
        return Tile(
            label, "Not known", "the run kept no paths" if margins is None else "no limit can be judged"
        )
    least = margins.least()
    if least is None:
        if margins.open_area():
            return Tile(label, "Not known", "no limit is passed as far as the fire data tell", True)
        return Tile(label, "No limit passed", f"wherever anyone was, up to {margins.fire_end:.0f} s")
    where = f"{least.level.name}, " if len(run.levels) > 1 else ""
    detail = (
        f"{where}at ({least.x:.1f}, {least.y:.1f}): {least.limit} passed at {seconds(least.aset)}, "
        f"occupied until {seconds(least.rset)}"
    )
    return Tile(label, number(least.seconds, "+.1f", "\u00a0s"), detail, least.seconds < 0)


def _cautions(run: Run, margins: Margins | None, freed: int) -> list[str]:
    """What limits the answer above it."""
    cautions = [differences.freed(freed)] * bool(freed)
    if sheltered := run.summary.get("in_refuge"):
        dosed = f" Their doses are those at {run.summary['end_time']:g} s, when the run ends." * run.has_fire
        cautions.append(
            f"Those in a refuge ({sheltered:,}) count as safe, but are still in the building.{dosed}"
        )
    cautions += [
        f"{each.message} That means the maps and the margin. {each.hint}" for each in run.path_warnings
    ]
    if margins and margins.limits:
        if area := margins.open_area():
            cautions.append(
                f"The margin is not known on {area:.1f} m\u00b2 where people were: the fire data leave "
                f"it out, or end (at {margins.fire_end:.0f} s) before they had left."
            )
        if run.building.corridors:
            cautions.append("The margin does not cover passages and lifts without a plan (CORR); doses do.")
        if np.isnan(run.people["exit_time"]).any() and margins.least():
            cautions.append(
                "Where someone never left, RSET is the end of the run, and the true margin is smaller."
            )
    return cautions


def _left_inside(summary: dict[str, Any]) -> Table:
    inside = sorted(summary["left_inside"], key=lambda person: person["state"])
    caption = "Who did not get out"
    doses = ["Dose (FED)"] * (summary["fire"] != "none")
    if len(inside) <= _MOST_LISTED:
        rows = [
            [
                f"Person {person['agent']} {person['explanation']}",
                person["place"] + ("" if person["x"] is None else f" ({person['x']:.1f}, {person['y']:.1f})"),
                *[dose(person["fed"])] * len(doses),
            ]
            for person in inside
        ]
        return Table(caption, ["Person", "Place", *doses], rows, 2)
    kinds: dict[tuple[str, str], list[float]] = {}
    for person in inside:
        why = _REASONS.get(person["reason"], "Still inside")
        kinds.setdefault((why, person["place"]), []).append(person["fed"])
    rows = [
        [
            *kind,
            f"{len(feds):,}",
            *[" to ".join(dict.fromkeys((dose(min(feds)), dose(max(feds)))))] * len(doses),
        ]
        for kind, feds in kinds.items()
    ]
    return Table(
        caption, ["Why", "Place", "People", *doses], rows, 2, "The summary file (.json) lists each person."
    )


def _passage_table(
    caption: str, heading: str, passages: dict[str, NDArray[np.float64]], window: float
) -> Table:
    rows = []
    for name, times in list(passages.items())[:_MOST_ROWS]:
        if not len(times):
            rows.append((name, "0", *[NOTHING] * 4))
            continue
        span, peak = np.ptp(times), peak_flow(times, window)
        mean = number((len(times) - 1) / span if span else None, ".2f")
        rows.append((name, f"{len(times):,}", number(times.min()), number(times.max()), mean, f"{peak:.2f}"))
    headings = (
        heading,
        "People",
        "First (s)",
        "Last (s)",
        "Mean flow (1/s)",
        f"Peak over {window:g} s (1/s)",
    )
    more = len(passages) - len(rows)
    return Table(caption, headings, rows, note=f"{more:,} more are in the counts table (.csv)." * bool(more))


def _exits(run: Run) -> Table:
    passages = {name: run.people["exit_time"][run.people["exit"] == name] for name in run.summary["exits"]}
    return _passage_table("Exits", "Exit", passages, flow_window(run))


def _refuges(run: Run) -> Table:
    rows = []
    for name, safe in run.summary.get("refuges", {}).items():
        came = run.people["refuge"] == name
        times, doses = run.people["refuge_time"][came], run.people["fed"][came]
        span = (number(times.min()), number(times.max())) if came.any() else (NOTHING,) * 2
        harm = f"{came.sum() - safe:,}", dose(doses.max()) if came.any() and run.has_fire else NOTHING
        rows.append((name, f"{safe:,}", *span, *harm))
    headings = ("Refuge", "People safe", "First (s)", "Last (s)", "Incapacitated there", "Worst dose (FED)")
    return Table("Refuges", headings, rows)


def _inner_lines(run: Run) -> Table:
    events = run.events("door", "counted")
    used = {*events["subject"]}
    passages = {
        name: events["time"][events["subject"] == name] for name in run.data.opening.values if name in used
    }
    return _passage_table("Doors and counting lines", "Door or line", passages, flow_window(run))


def _populations(run: Run) -> Table:
    def spread(values: NDArray[Any], style: str) -> str:
        known = values[np.isfinite(values)]
        bounds = (known.min(), known.max()) if len(known) else (None,)
        return " to ".join(dict.fromkeys(number(bound, style) for bound in bounds))

    people, rows = run.people, []
    names = list(dict.fromkeys(people["population"]))
    for name in names[:_MOST_ROWS]:
        members = people["population"] == name
        ranges = (("unimpeded_speed", ".2f"), ("start_time", ".1f"), ("exit_time", ".1f"))
        kind, count = people["person_type"][members][0], f"{members.sum():,}"
        rows.append(
            (name, kind, count, *(spread(people[column][members], style) for column, style in ranges))
        )
    headings = ("Group", "Type", "People", "Free speed (m/s)", "Set off (s)", "Got out (s)")
    more = len(names) - len(rows)
    return Table(
        "People, as drawn for this seed", headings, rows, 2, f"And {more:,} more groups." * bool(more)
    )
