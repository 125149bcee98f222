"""Which door of a floor a person makes for (Ehtamo, Heliövaara, Korhonen and Hostikka 2010).

Doors fall into ranks by being known, visible and free of smoke. The cheapest of the best rank wins.
"""

import math

from evac.behaviour.herding import follow_others
from evac.behaviour.orders import look_ahead
from evac.behaviour.perception import distance_to, is_candidate, perceive, smoke_towards
from evac.behaviour.queues import change_queue, count_queues, queueing_times
from evac.compiled.arithmetic import double, whole
from evac.compiled.decorators import kernel
from evac.compiled.lanes import append, counting_from, larger, load, root, smaller, store
from evac.compiled.rows import rows_at
from evac.compiled.vectors import LANES
from evac.geometry.tables import Level
from evac.guidance.aim import update_aim
from evac.scenario import AgentType
from evac.state.lookahead import fetch_for_choice, person_in
from evac.state.person import CHOICE_LINES, TOO_NARROW, Order, Person
from evac.state.places import join_queue
from evac.state.world import World

_KNOWN_AND_VISIBLE, _KNOWN, _VISIBLE, _SMOKY, _UNTENABLE = 1, 2, 3, 4, 5
_MOST_SWEEPS = 20


@kernel
def choose_door(world: World, level: Level, person: Person) -> None:
    fetch_for_choice(world, person)
    if person.agent_type == AgentType.NO_CHOICE:
        return
    if person.group >= 0 and _follow_leader(world, level, person):
        return
    is_herding = person.agent_type == AgentType.HERDING
    if not (
        is_herding
        and world.settings[0].herding.keeps_first_choice
        and is_candidate(world, person, person.target)
    ):
        choice = _best_door(world, level, person)
        if choice < 0 or is_herding or person.agent_type == AgentType.FOLLOWER:
            choice = follow_others(world, level, person, choice)
        _adopt(world, level, person, choice)
    update_aim(world, level, person, False)


@kernel
def choose_first_doors(world: World, level_index: int) -> None:
    """Everyone chooses in turn, seeing the queues so far, until hardly anyone changes their mind."""
    level, occupancy = world.site.levels[level_index], world.occupancy[level_index]
    for _ in range(_MOST_SWEEPS):
        count_queues(world, level_index)
        changes = 0
        for slot in range(occupancy.first_slot, occupancy.end_slot):
            person = person_in(world, slot, CHOICE_LINES)
            if person.agent_type != AgentType.NO_CHOICE and person.order == Order.FREE:
                before = person.target
                change_queue(world, slot, -1)
                _adopt(world, level, person, _best_door(world, level, person))
                join_queue(world, slot, person)
                change_queue(world, slot, 1)
                changes += person.target != before
        if changes <= world.settings[0].door_choice.settled_share * (
            occupancy.end_slot - occupancy.first_slot
        ):
            break
    for slot in range(occupancy.first_slot, occupancy.end_slot):
        person = person_in(world, slot, CHOICE_LINES)
        if person.order == Order.FREE:
            update_aim(world, level, person, True)
        else:
            look_ahead(world, level, person)


@kernel
def _follow_leader(world: World, level: Level, person: Person) -> bool:
    group = world.groups[person.group]
    if group.leader == person.index or not is_candidate(world, person, group.target):
        return False
    if world.site.portals[group.target].level != person.level:
        return False
    _adopt(world, level, person, group.target)
    update_aim(world, level, person, False)
    return True


@kernel
def _adopt(world: World, level: Level, person: Person, choice: int) -> None:
    if choice != person.target:
        person.target, person.sees_target, person.aim_sides = choice, False, 0
    person.sees_target = choice >= 0 and perceive(world, level, person, choice)[1]
    person.has_chosen_here = True


@kernel
def _best_door(world: World, level: Level, person: Person) -> int:
    """-1 for a person who is lost. Looking is dear, so a door that could not win is not looked at."""
    _price_doors(world, level, person)
    best, best_rating, is_vague = -1, (_UNTENABLE, 0.0), False
    if is_candidate(world, person, person.target):
        is_known, is_visible = perceive(world, level, person, person.target)
        is_vague = not (is_known or is_visible)  # it then counts only for want of any other
        rating = _rate(world, level, person, person.target, True, is_visible)
        if is_visible and rating[0] >= _SMOKY and person.group < 0:
            world.knowledge[person.index, person.target] &= TOO_NARROW  # turned back by smoke, for good
        if rating < best_rating:
            best, best_rating = person.target, rating

    has_other = knows_other = False
    for turn in range(_list_rivals(world, level, best_rating)):
        index = whole(world.scratch.rivals[turn])
        if index == person.target or index == person.came_from:
            continue
        if best_rating[0] == _KNOWN_AND_VISIBLE and world.scratch.costs[index] >= best_rating[1]:
            continue
        if not is_candidate(world, person, index):
            continue
        has_other = True
        is_known, is_visible = perceive(world, level, person, index)
        if is_known or is_visible:
            knows_other = True
            if is_vague:
                best, best_rating, is_vague = -1, (_UNTENABLE, 0.0), False
            rating = _rate(world, level, person, index, is_known, is_visible)
            if rating < best_rating:
                best, best_rating = index, rating
    may_turn_back = best_rating[0] >= _SMOKY and (knows_other or not has_other)
    return (
        person.came_from if may_turn_back and _is_way_back_better(world, level, person, best_rating) else best
    )


@kernel
def _is_way_back_better(world: World, level: Level, person: Person, rating: tuple[int, float]) -> bool:
    """Only smoke or a dead end sends a person back through the door they came by; else they would shuttle."""
    if not is_candidate(world, person, person.came_from):
        return False
    is_known, is_visible = perceive(world, level, person, person.came_from)
    return (is_known or is_visible) and _rate(
        world, level, person, person.came_from, is_known, is_visible
    ) < rating


@kernel
def _list_rivals(world: World, level: Level, rating: tuple[int, float]) -> int:
    """Puts the doors that could beat this rating in `scratch.rivals`. Returns how many."""
    rivals, costs, count, cheapest = world.scratch.rivals, world.scratch.costs, 0, 0
    for first in range(level.first_portal, level.end_portal, LANES):
        is_rival = counting_from(first) < level.end_portal
        if rating[0] == _KNOWN_AND_VISIBLE:
            is_rival = is_rival & (load(costs, first) < rating[1])
        count = append(rivals, count, first, is_rival)
    for turn in range(count):  # the cheapest goes first, to give a good bound for the others
        if costs[rivals[turn]] < costs[rivals[cheapest]]:
            cheapest = turn
    rivals[0], rivals[cheapest] = rivals[cheapest], rivals[0]
    return count


@kernel
def _price_doors(world: World, level: Level, person: Person) -> None:
    """Fills `scratch.costs`, as if all were known, visible and free of smoke: walking and queueing, in s."""
    rules, x, y, slowness = world.settings[0].door_choice, person.x, person.y, 1 / max(person.speed, 1e-6)
    for first in range(level.first_portal, level.end_portal, LANES):
        indices = smaller(counting_from(first), level.end_portal - 1)
        doors = rows_at(world.doors, indices)
        east, north = doors.x - x, doors.y - y
        distances = root(east * east + north * north)
        walking, waiting = distances * slowness, queueing_times(world, indices, distances)
        mixed = rules.walking_weight * walking + (1 - rules.walking_weight) * waiting
        store(world.scratch.costs, first, mixed if rules.specific_flow > 0 else larger(walking, waiting))


@kernel
def _rate(
    world: World, level: Level, person: Person, index: int, is_known: bool, is_visible: bool
) -> tuple[int, float]:
    """The rank of a door that is known or visible, and its cost within that rank."""
    rules, door = world.settings[0].door_choice, world.site.portals[index]
    distance = distance_to(door, person.x, person.y, is_visible)
    walking_time = distance / max(person.speed, 1e-6)
    extinction, dose_rate = smoke_towards(world, level, person, door, is_visible)

    # Meant for the current target alone, but the original grants them to every door after the first choice.
    tolerance = rules.smoke_free_factor if person.has_chosen_here else 1.0
    discount = rules.smoke_load_factor if person.has_chosen_here else 1.0
    if rules.smoke_criterion > 0:
        is_smoke_free = tolerance * dose_rate * walking_time < rules.smoke_criterion
        load = person.dose + dose_rate * walking_time
    else:
        limit = 3 / abs(rules.smoke_criterion) if rules.smoke_criterion else math.inf  # visibility = 3 / K
        is_smoke_free = tolerance * extinction < limit
        load = distance * extinction / 6
    if not is_smoke_free:
        return (_SMOKY, load) if discount * load < 1 else (_UNTENABLE, 0.0)

    if not (is_known and is_visible):
        return (_KNOWN if is_known else _VISIBLE), distance
    return _KNOWN_AND_VISIBLE, double(world.scratch.costs[index])
