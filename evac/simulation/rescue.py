"""Finding another way for people who are stuck because their field leads through too tight a gap."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from evac.geometry.tables import Site
from evac.guidance.clearance import Clearance
from evac.simulation.outcome import EVENT, EventKind
from evac.state.person import TOO_NARROW, Order, Person, Status
from evac.state.world import World

_DEPTH_STEP = 0.05  # m; bodies within one step of each other share their detours


class Rescue:
    """Nothing is computed until somebody is stuck."""

    def __init__(self, site: Site, people: int) -> None:
        self._site = site
        self._was_stuck = np.zeros(people, bool)
        self._detours: dict[tuple[int, float], int] = {}
        self._clearance = cache(lambda level: Clearance(site, level))
        self._widest = cache(lambda door: self._clearance(site.portals[door].level).widest_passage(door))

    def assist(self, world: World) -> tuple[World, NDArray[np.void]]:
        """Returns the world with any new detours, and an event for each person stuck for the first time."""
        people = world.people
        stuck = np.flatnonzero((people["urge"] > 0) & (people["status"] == Status.ON_FOOT.value))
        if not len(stuck):
            return world, np.zeros(0, EVENT)
        for index in stuck[people["urge"][stuck] >= 1]:
            person = people[index]
            if (
                person.followed >= 0
                and person.order == Order.FREE
                and person.detour_door != person.followed
                and not self._site.levels[person.level].is_stair
            ):
                world = self._reroute(world, person)
        new = people[stuck[~self._was_stuck[stuck]]]
        self._was_stuck[stuck] = True
        events = np.zeros(len(new), EVENT)
        events["time"], events["kind"], events["target"] = world.time[0].now, EventKind.FREED, -1
        events["person"], events["subject"], events["value"] = new["number"], new["level"], new["dose"]
        return world, events

    @property
    def was_needed(self) -> bool:
        return bool(self._was_stuck.any())

    def widest_gap(self, person: Person, door: int) -> float:
        """The narrowest gap, in m, on the best way from a person's cell to a door."""
        i, j = 2 * person.cell_i, 2 * person.cell_j
        return float(self._widest(door)[i : i + 3, j : j + 3].max())

    def doors_in_reach(self, person: Person) -> list[int]:
        level, zone = self._site.levels[person.level], self._site.zones[person.cell]
        return [
            door
            for door in range(level.first_portal, level.end_portal)
            if self._site.portals[door].zone == zone
        ]

    def _reroute(self, world: World, person: Person) -> World:
        door, depth = int(person.followed), 2 * float(person.torso)
        if self.widest_gap(person, door) <= depth:
            if any(self.widest_gap(person, other) > depth for other in self.doors_in_reach(person)):
                world.knowledge[person.index, door] |= TOO_NARROW
                person.target, person.aim_view, person.choice_timer = -1, 0, 0.0
            return world
        rounded = math.ceil(depth / _DEPTH_STEP) * _DEPTH_STEP
        key = door, rounded if self.widest_gap(person, door) > rounded else depth
        if key not in self._detours:
            self._detours[key] = len(world.detours)
            way = self._clearance(person.level).next_nodes(*key)
            world = world._replace(detours=np.concatenate([world.detours, way]))
        person.detour_door, person.detour = door, self._detours[key]
        return world
