"""How many people are ahead at each door, counted in bins of distance so that it costs O(people)."""

import math

from evac.compiled.decorators import inline_kernel, kernel
from evac.compiled.lanes import Lanes, each, larger, smaller, truncated, where
from evac.compiled.rows import column_from, rows_at
from evac.state.world import QUEUE_BINS, World

_LEAST_RANGE = 5.0  # m
_DENSEST_QUEUE = 3.0  # people/m2 on the half disc in front of a door


@inline_kernel
def _bin(world: World, door: int, distance: float) -> int:
    return min(QUEUE_BINS - 1, int(distance * QUEUE_BINS / world.doors[door].queue_range))


@kernel
def count_queues(world: World, level_index: int) -> None:
    level, occupancy, queues = world.site.levels[level_index], world.occupancy[level_index], world.queues
    for door in range(level.first_portal, level.end_portal):
        world.doors[door].queue_range = _LEAST_RANGE
        for place in range(QUEUE_BINS):
            queues[door, place] = 0
    goals, distances = world.columns.queue, world.columns.queue_distance
    for slot in range(occupancy.first_slot, occupancy.end_slot):
        if goals[slot] >= 0 and distances[slot] > world.doors[int(goals[slot])].queue_range:
            world.doors[int(goals[slot])].queue_range = distances[slot]
    for slot in range(occupancy.first_slot, occupancy.end_slot):
        if goals[slot] >= 0:
            queues[int(goals[slot]), _bin(world, int(goals[slot]), distances[slot])] += 1
    for door in range(level.first_portal, level.end_portal):
        for place in range(1, QUEUE_BINS):
            queues[door, place] += queues[door, place - 1]


@kernel
def change_queue(world: World, slot: int, change: int) -> None:
    """Adds somebody to their queue (+1) or takes them out of it (-1)."""
    queues, door = world.queues, int(world.columns.queue[slot])
    if door >= 0:
        for place in range(_bin(world, door, world.columns.queue_distance[slot]), QUEUE_BINS):
            queues[door, place] += change


@inline_kernel
def queueing_times(world: World, doors: Lanes, distances: Lanes) -> Lanes:
    if world.settings[0].door_choice.specific_flow == 0:
        return each(0.0)
    states = rows_at(world.doors, doors)
    shares, headway = distances / states.queue_range, states.headway
    nearer = larger(0, truncated(smaller(QUEUE_BINS * shares, QUEUE_BINS - 1.0)) - 1)
    ahead = column_from(world.queues, doors, where(shares > 1, QUEUE_BINS - 1, nearer))
    if len(world.gates):  # entries and lifts have none, and are nobody's choice
        gates = larger(0, rows_at(world.site.portals, doors).opening)
        headway = larger(headway, rows_at(world.gates, gates).interval)
    return smaller(ahead, _DENSEST_QUEUE * math.pi / 2 * distances * distances) * headway
