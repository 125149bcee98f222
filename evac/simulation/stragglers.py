"""Why each able person who is still inside at the end has not got out."""

import math
from collections import namedtuple
from collections.abc import Iterator
from functools import cache
from typing import cast

import numpy as np

from evac.behaviour.perception import is_cut_off, perceive
from evac.behaviour.stuck import PATIENCE
from evac.geometry.nearby import portal_point
from evac.geometry.sight import cell_of
from evac.geometry.tables import Onward, Role, Site
from evac.scenario import AgentType
from evac.simulation.outcome import Reason, Straggler
from evac.simulation.rescue import Rescue
from evac.simulation.setup import Prepared
from evac.state.person import Order, Person, Status
from evac.state.world import World

_SLOWED = 0.75  # of the unimpeded speed
# What a verdict reads of a person, also through `perceive`. Plain numbers are much quicker than numpy's.
_READ = (
    *("number", "index", "status", "order", "level", "cell", "cell_i", "cell_j", "passage", "was_blocked"),
    *("start_time", "awaits_group", "speed", "speed_gain", "smoke_factor", "torso", "urge", "stagnation"),
    *("agent_type", "target", "sees_target", "followed", "suggested_door"),
)
_PlainPerson = namedtuple("_PlainPerson", _READ)  # type: ignore[misc]


def explain_stragglers(prepared: Prepared, world: World, rescue: Rescue) -> tuple[Straggler, ...]:
    people = world.people
    is_inside = np.isin(people["status"], (Status.ON_FOOT, Status.IN_PASSAGE)) & ~people["is_down"]
    if not is_inside.any():
        return ()
    judge = _Judge(prepared, world, rescue)
    left = np.flatnonzero(is_inside)
    left = left[np.argsort(people["number"][left])]
    rows = cast(Iterator[Person], map(_PlainPerson, *(people[name][left].tolist() for name in _READ)))
    return tuple(Straggler(person.number, *judge.verdict(person)) for person in rows)


class _Judge:
    def __init__(self, prepared: Prepared, world: World, rescue: Rescue) -> None:
        self._world, self._rescue, self._parts = world, rescue, prepared.links.parts
        building = prepared.scenario.building
        self._passages = [part.id for part in building.corridors] + [lift.id for lift in building.lifts]
        self._was_any_stuck = rescue.was_needed
        self._is_locked = world.doors["is_locked"].tolist()
        with_way_out = _regions_with_a_way_out(world.site)
        self._has_way_out = cache(lambda level, zone: _region(world.site, level, zone) in with_way_out)

    def verdict(self, person: Person) -> tuple[Reason, str]:
        if person.status == Status.IN_PASSAGE:
            if person.was_blocked:
                return "waiting", f"is waiting for room at the end of '{self._passages[person.passage]}'"
            return self._under_way(person)
        if person.order == Order.FREE and not self._has_way_out(
            person.level, self._world.site.zones[person.cell]
        ):
            return "no_way_out", "has no reachable exit"
        if math.isnan(person.start_time):
            return (
                "not_started",
                "is waiting for their group" if person.awaits_group else "has not set off yet",
            )
        if person.speed <= 0:
            return "no_way_out", "has a walking speed of zero"
        if person.speed_gain <= -1:
            return "waiting", "is in a place whose speed factor is zero"
        if person.order != Order.FREE:
            return self._under_orders(person) or self._held_up(person) or self._under_way(person)
        return self._held_up(person) or self._without_door(person) or self._under_way(person)

    def _under_orders(self, person: Person) -> tuple[Reason, str] | None:
        walker = self._world.routes.walkers[person.index]
        if person.order == Order.STAND or walker.has_arrived:
            return "waiting", "is waiting where they were sent" if walker.has_arrived else "is waiting"
        if walker.is_lost:
            goal = self._world.routes.destinations[walker.destination]
            way = "open route" if goal.takes_stairs else "open route without stairs"
            return "no_way_out", f"has no {way} that is {2 * goal.radius:.2f} m wide"
        return None

    def _held_up(self, person: Person) -> tuple[Reason, str] | None:
        if person.followed < 0:
            return None
        name = self._parts[person.followed].id
        if self._is_locked[person.followed]:
            return "waiting", f"is waiting for '{name}', which is closed"
        if person.order == Order.FREE and is_cut_off(self._world, person, person.followed):
            return "no_way_out", f"is cut off from '{name}' by a closed or one-way doorway"
        if self._was_any_stuck and not self._world.site.levels[person.level].is_stair:
            gap = self._rescue.widest_gap(person, int(person.followed))
            if gap <= 2 * person.torso:
                return (
                    "narrow_gap",
                    f"is behind a gap of {gap:.2f} m, narrower than the body, on the way to '{name}'",
                )
        is_jammed = person.urge > 0 or person.stagnation >= PATIENCE
        return ("waiting", f"is held up in a jam on the way to '{name}'") if is_jammed else None

    def _without_door(self, person: Person) -> tuple[Reason, str] | None:
        world = self._world
        if person.target >= 0 or person.agent_type == AgentType.NO_CHOICE:
            return None
        if world.census[0].has_smoke:
            level = world.site.levels[person.level]
            if any(any(perceive(world, level, person, door)) for door in self._rescue.doors_in_reach(person)):
                return "no_tenable_door", "finds every known or visible door untenable"
        if person.followed < 0:
            return "lost", "knows and sees no door, and stands still as I_HERDING_TYPE asks"
        return None

    def _under_way(self, person: Person) -> tuple[Reason, str]:
        if person.smoke_factor < _SLOWED * (1 + person.speed_gain):
            return "slowed_by_smoke", "is slowed by smoke"
        return "walking", "is still on the way"


def _region(site: Site, level: int, zone: int) -> tuple[int, int]:
    return int(level), 0 if site.levels[level].is_stair else int(zone)


def _regions_with_a_way_out(site: Site) -> set[tuple[int, int]]:
    """The levels and zones from which doors, corridors and stairs lead to an exit."""
    found: set[tuple[int, int]] = set()
    links = []
    for door in site.portals[np.isin(site.portals["role"], (Role.EXIT, Role.DOOR))]:
        kind, onward = door.onward_kind, door.onward
        for _ in site.passages:
            if kind == Onward.CORRIDOR:
                kind, onward = site.passages[onward].onward_kind, site.passages[onward].onward
        if kind == Onward.OUTSIDE:
            found.add(_region(site, door.level, door.zone))
        elif kind == Onward.PORTAL:
            links.append((_region(site, door.level, door.zone), _arrival_region(site, onward)))
    while more := {start for start, end in links if end in found} - found:
        found |= more
    return found


def _arrival_region(site: Site, index: int) -> tuple[int, int]:
    portal = site.portals[index]
    level = site.levels[portal.level]
    i, j = cell_of(level, *portal_point(portal, 0.0 if portal.role == Role.ARRIVAL_AREA else -0.3, 0.0))
    return _region(site, portal.level, site.zones[level.first_cell + i * level.ny + j])
