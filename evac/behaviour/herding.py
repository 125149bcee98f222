"""Taking a door from others: for herding people, followers, and anybody who is lost."""

from evac.behaviour.perception import distance_to, is_candidate, perceive, view_of
from evac.compiled.arithmetic import norm, unit, whole
from evac.compiled.decorators import kernel
from evac.geometry.sight import can_see
from evac.geometry.tables import Level
from evac.scenario import AgentType
from evac.state.chance import uniform
from evac.state.person import SEES_POINT, Body, Person
from evac.state.places import gather
from evac.state.world import World

_VOTERS = 5
_FOLLOWER_RADIUS = 2.5  # m


@kernel
def follow_others(world: World, level: Level, person: Person, own_choice: int) -> int:
    """The door to take, or -1."""
    cue = _far_cue(world, level, person)
    if cue >= 0:
        person.far_cue = cue
    winner = _vote(world, level, person) if person.has_started else -1
    person.suggested_door = -1
    if person.agent_type == AgentType.FOLLOWER and own_choice >= 0:
        person.suggested_door = winner
        return own_choice
    if winner >= 0:
        return winner
    if own_choice >= 0 and is_candidate(world, person, person.target):  # for the lost, no door is tenable
        is_known, is_visible = perceive(world, level, person, person.target)
        if is_known or is_visible:
            return person.target
    is_adrift = own_choice < 0 and person.has_started and is_candidate(world, person, person.far_cue)
    if is_adrift and uniform(person) < world.settings[0].herding.far_cue_chance:
        return person.far_cue
    return own_choice


@kernel
def _vote(world: World, level: Level, person: Person) -> int:
    """The door that most of the nearest people are leaving for; the nearer count for more."""
    rules, found = world.settings[0].herding, world.scratch.found
    radius = min(rules.radius, _FOLLOWER_RADIUS) if person.agent_type == AgentType.FOLLOWER else rules.radius
    voters = _keep_nearest_in_sight(
        world, level, person, gather(world, person.level, person.x, person.y, radius)
    )
    winner, most, reaction_times, ballots = -1, 0.0, 0.0, 0
    for k in range(voters):
        voter = world.bodies[found[k]]
        if _is_leaving(world, person, voter):
            reaction_times, ballots = reaction_times + world.backgrounds[found[k]].reaction_time, ballots + 1
            votes = 1e-9 * uniform(person)  # breaks ties
            for other in range(voters):
                fellow = world.bodies[found[other]]
                if fellow.target == voter.target and _is_leaving(world, person, fellow):
                    votes += (
                        rules.near_weight
                        + (rules.far_weight - rules.near_weight) * _distance(person, fellow) / radius
                    )
            if votes > most:
                winner, most = whole(voter.target), votes
    if winner >= 0 and person.target < 0 and rules.reaction_share > 0:
        person.reaction_time += rules.reaction_share * (reaction_times / ballots - person.reaction_time)
    return winner


@kernel
def _distance(person: Person, other: Body) -> float:
    return norm(other.x - person.x, other.y - person.y)


@kernel
def _is_leaving(world: World, person: Person, other: Body) -> bool:
    """Whether another is on their way to a door, and heading away from the person."""
    to_me_x, to_me_y = unit(person.x - other.x, person.y - other.y)
    heads_away = other.ux * to_me_x + other.uy * to_me_y <= world.settings[0].herding.heading_limit
    return heads_away and _shows_a_way(world, person, other)


@kernel
def _shows_a_way(world: World, person: Person, other: Body) -> bool:
    return other.has_started and not other.is_down and is_candidate(world, person, whole(other.target))


@kernel
def _is_in_sight(world: World, level: Level, person: Person, other: Body) -> bool:
    is_other = other.person != person.index
    return is_other and can_see(world.site, level, person.x, person.y, other.x, other.y)


@kernel
def _keep_nearest_in_sight(world: World, level: Level, person: Person, count: int) -> int:
    """Moves the voters to the front of `scratch.found`, nearest first, and says how many there are."""
    found, kept = world.scratch.found, 0
    for k in range(count):
        slot = found[k]
        distance = _distance(person, world.bodies[slot])
        is_nearer = kept < _VOTERS or distance < _distance(person, world.bodies[found[kept - 1]])
        if is_nearer and _is_in_sight(world, level, person, world.bodies[slot]):
            kept = min(kept + 1, _VOTERS)
            place = kept - 1
            while place > 0 and distance < _distance(person, world.bodies[found[place - 1]]):
                found[place] = found[place - 1]
                place -= 1
            found[place] = slot
    return kept


@kernel
def _far_cue(world: World, level: Level, person: Person) -> int:
    """The target of the nearest person in sight who seems to know better."""
    reach, cue = 2.0, -1
    while cue < 0 and reach < norm(level.nx * level.dx, level.ny * level.dy):
        reach *= 2
        nearest = reach
        for k in range(gather(world, person.level, person.x, person.y, reach)):
            other = world.bodies[world.scratch.found[k]]
            is_nearer = _distance(person, other) < nearest
            if (
                is_nearer
                and _knows_better(world, level, person, other)
                and _is_in_sight(world, level, person, other)
            ):
                cue, nearest = whole(other.target), _distance(person, other)
    return cue


@kernel
def _knows_better(world: World, level: Level, person: Person, other: Body) -> bool:
    if not _shows_a_way(world, person, other):
        return False
    door = world.site.portals[other.target]
    sees_door = view_of(world, level, person, door) & SEES_POINT != 0
    mine, theirs = (
        distance_to(door, person.x, person.y, sees_door),
        distance_to(door, other.x, other.y, sees_door),
    )
    return theirs < 0.5 * mine if sees_door else theirs < 0.9 * mine or _is_leaving(world, person, other)
