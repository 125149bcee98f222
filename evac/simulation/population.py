"""Everybody who takes part in a run: those inside at the start, and those whom sources may let in."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from evac.compiled.records import Table, on_cache_lines
from evac.geometry.links import index_of
from evac.geometry.tables import BUCKET_X, Site
from evac.scenario import Diagnostic, Distribution, Population, Source
from evac.scenario.diagnostics import input_error
from evac.simulation.seating import place_all
from evac.simulation.setup import Prepared
from evac.simulation.traits import draw_people, give_bodies
from evac.state.person import KNOWN, Group, Person, Status
from evac.state.world import Inflow

_MOST_PEOPLE = 2_000_000  # they take about 3 GB
_LATENESS = 0.005  # s; the original lets a person in at its first step after they are due, half a step late


class Purpose(IntEnum):
    """Each origin has a stream of random numbers for each of these, so a change to one leaves the rest."""

    TRAITS = 0
    KNOWLEDGE = 1
    GROUPS = 2
    ALARM = 3
    GOALS = 8  # by step of the agenda, not by origin
    LIFTS = 20
    ALARM_RESPONSE = 21


@dataclass(frozen=True)
class Crowd:
    people: Table[Person]
    knowledge: NDArray[np.uint8]
    groups: Table[Group]
    inflows: Table[Inflow]
    warnings: tuple[Diagnostic, ...]


def generator(seed: int, purpose: Purpose, index: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(purpose.value, index)))


def create_crowd(prepared: Prepared, site: Site, seed: int) -> Crowd:
    scenario = prepared.scenario
    entry_times = [_entry_times(prepared, source) for source in scenario.sources]
    origins: list[Population | Source] = [*scenario.populations, *scenario.sources]
    counts = [population.count for population in scenario.populations] + [len(times) for times in entry_times]
    if sum(counts) > _MOST_PEOPLE:
        raise input_error(
            f"The run has {sum(counts)} people, and the limit is {_MOST_PEOPLE}.",
            origins[int(np.argmax(counts))].origin,
            "Lower NUMBER_INITIAL_PERSONS, or MAX_HUMANS on the entries.",
        )
    drawn = [
        _draw(prepared, origin, index, count, seed)
        for index, (origin, count) in enumerate(zip(origins, counts, strict=True))
    ]
    people = Person.joined([people for people, _ in drawn])
    knowledge = np.concatenate([np.zeros((0, len(site.portals)), np.uint8), *(known for _, known in drawn)])
    people["index"] = np.arange(len(people))
    is_initial = people["origin"] < len(scenario.populations)
    people["entry_time"] = np.concatenate(
        [np.full(is_initial.sum(), scenario.settings.clock.begin), *entry_times]
    )
    people["group"] = _number_groups(people)
    warnings = place_all(prepared, site, people)

    placed = np.flatnonzero(people["status"] == Status.ON_FOOT)
    people["number"][placed] = np.arange(len(placed))
    order = np.r_[placed[_order_by_place(people.take(placed))], np.flatnonzero(~is_initial)]
    people, knowledge = on_cache_lines(people.take(order)), knowledge[order]
    people["index"] = np.arange(len(people))
    people["group"] = _number_groups(people)
    return Crowd(people, knowledge, _groups(people), _inflows(prepared, people), warnings)


def _draw(
    prepared: Prepared, origin: Population | Source, index: int, count: int, seed: int
) -> tuple[Table[Person], NDArray[np.uint8]]:
    scenario, links = prepared.scenario, prepared.links
    type_index = index_of(
        origin.person_type, [person_type.id for person_type in scenario.person_types], origin
    )
    person_type = scenario.person_types[type_index]
    detection, reaction = (
        Distribution(mean=scenario.settings.clock.begin),
        Distribution(),
    )  # newcomers do not wait
    if isinstance(origin, Population):
        detection = origin.detection_time or person_type.detection_time
        reaction = origin.reaction_time or person_type.reaction_time
    people = draw_people(
        person_type, count, scenario.settings, generator(seed, Purpose.TRAITS, index), detection, reaction
    )
    people["origin"], people["person_type"], people["agent_type"] = index, type_index, origin.agent_type
    people["has_door_list"] = bool(origin.known_doors)
    if origin.default_door is not None:
        people["default_door"] = links.portal_of(origin.default_door, origin)

    knowledge = np.zeros((count, len(prepared.site.portals)), np.uint8)
    draws = generator(seed, Purpose.KNOWLEDGE, index).random((count, len(origin.known_doors)))
    for (name, chance), draw in zip(origin.known_doors, draws.T, strict=True):
        knowledge[draw < chance, links.portal_of(name, origin)] = KNOWN
    if isinstance(origin, Population):
        people["level"] = links.level_of(origin.floor, origin)
        people["dose_start_time"], people["fall_time"] = origin.dose_start_time, origin.fall_time
        for person, individual in zip(people, origin.individuals, strict=False):
            if individual.speed is not None:
                person.speed = person.calm_speed = individual.speed
            if individual.reaction_time is not None:
                person.reaction_time = individual.reaction_time
        if any(sizes := [individual.diameter or 0.0 for individual in origin.individuals[:count]]):
            radii = np.pad(sizes, (0, count - len(sizes))) / 2
            give_bodies(people, person_type, np.where(radii > 0, radii, people["radius"]))
        if origin.group_size[1] > 1:
            leaders = _leaders(origin, generator(seed, Purpose.GROUPS, index))
            people["awaits_group"] = np.bincount(leaders, minlength=1)[leaders] > 1
            people["group"], knowledge = np.where(people["awaits_group"], leaders, -1), knowledge[leaders]
    return people, knowledge


def _leaders(population: Population, chance: np.random.Generator) -> NDArray[np.intp]:
    """For each person, the first member of their group."""
    least, most = population.group_size
    sizes = np.clip(
        least - 1 + np.rint((most - least + 1) * chance.random(population.count)), least, most
    ).astype(np.intp)
    sizes = sizes[: np.searchsorted(np.cumsum(sizes), population.count) + 1]
    return np.repeat(np.cumsum(sizes) - sizes, sizes)[: population.count]


def _begins_group(people: Table[Person]) -> NDArray[np.bool_]:
    """True for the first member of a group, and for anybody alone."""
    return (
        (np.diff(people["group"], prepend=-1) != 0)
        | (np.diff(people["origin"], prepend=-1) != 0)
        | (people["group"] < 0)
    )


def _number_groups(people: Table[Person]) -> NDArray[np.intp]:
    is_member = people["group"] >= 0
    return np.where(is_member, np.cumsum(_begins_group(people) & is_member) - 1, -1)


def _groups(people: Table[Person]) -> Table[Group]:
    members = np.flatnonzero(people["group"] >= 0)
    _, first, sizes = np.unique(people["group"][members], return_index=True, return_counts=True)
    groups = Group.table(len(first))
    groups["first"], groups["end"], groups["target"] = members[first], members[first] + sizes, -1
    return groups


def _order_by_place(people: Table[Person]) -> NDArray[np.intp]:
    """Neighbours in the building become neighbours in memory. Groups stay together."""
    begins = _begins_group(people)
    leaders = np.flatnonzero(begins)[np.cumsum(begins) - 1]
    return np.lexsort((leaders, people["y"][leaders], people["x"][leaders] // BUCKET_X, people["level"]))


def _entry_times(prepared: Prepared, source: Source) -> NDArray[np.float64]:
    """The earliest time of each person whom a source could let in before the run ends."""
    clock = prepared.scenario.settings.clock
    start, stop = max(source.start_time, clock.begin), min(source.stop_time, clock.end)
    if stop < start:
        return np.zeros(0)
    if source.batches:
        due = sorted((max(time, start), count) for time, count in source.batches if time <= stop)
        _checked_count(source, sum(count for _, count in due))
        return np.repeat(np.array([time for time, _ in due], np.float64), [count for _, count in due] or 0)
    most = (stop - start) / clock.max_step + 1
    if source.count_ramp:
        times, totals = np.array(source.count_ramp, np.float64).T
        totals = np.maximum.accumulate(totals)
        wanted = np.arange(1, _checked_count(source, min(most, np.interp(stop, times, totals) + 1e-9)) + 1)
        after = np.minimum(np.searchsorted(totals, wanted - 1e-9), len(times) - 1)
        before = np.maximum(after - 1, 0)
        share = (wanted - totals[before]) / np.maximum(totals[after] - totals[before], 1e-12)
        return np.maximum(
            start, np.where(after == 0, start, times[before] + share * (times[after] - times[before]))
        )
    most = min(most, (stop - start) * source.flow + 1 if source.flow > 0 else 0)
    return np.full(
        _checked_count(source, most if source.max_count is None else min(most, source.max_count)), start
    )


def _checked_count(source: Source, count: float) -> int:
    if count > _MOST_PEOPLE:
        raise input_error(
            f"Entry '{source.id}' could let in {count:.0f} people, and the limit is {_MOST_PEOPLE}.",
            source.origin,
            "Give it MAX_HUMANS or TIME_STOP, or lower its MAX_FLOW.",
        )
    return max(0, int(count))


def _inflows(prepared: Prepared, people: Table[Person]) -> Table[Inflow]:
    scenario, inflows = prepared.scenario, []
    for index, source in enumerate(scenario.sources, len(scenario.populations)):
        own = np.flatnonzero(people["origin"] == index)
        is_steady = source.flow > 0 and not (source.count_ramp or source.batches)
        interval = 1 / source.flow + _LATENESS if is_steady else 0.0
        inflows.append(
            Inflow.row(
                portal=prepared.links.portal_of(source.id, source),
                next_person=own[0] if len(own) else 0,
                end_person=own[-1] + 1 if len(own) else 0,
                interval=interval,
                due=scenario.settings.clock.begin + interval,
                stop_time=source.stop_time,
            )
        )
    return Inflow.joined(inflows)
