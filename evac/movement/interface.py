"""What the simulation asks of a movement model.

A model keeps its state in a NamedTuple of arrays. That is the first argument of every hook below,
and its class selects the implementation when the step is compiled, so no model pays for another.
In a tick the hooks run in the order of this file. Except in `survey`, a hook writes only the rows of
the people it is given, and reads others from `world.bodies`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from evac.compiled.decorators import hook
from evac.geometry.tables import Level
from evac.scenario import Diagnostic, Scenario
from evac.state.person import Person
from evac.state.world import World

ModelState = Any


@dataclass(frozen=True, kw_only=True)
class MovementModel:
    """The part of a model that is not compiled."""

    # From the largest radius, how far from a wall a centre may be and still feel it.
    wall_reach: Callable[[Scenario, float], float]
    # Called when everybody is placed. It may adapt their bodies, and with them `census.largest_radius`.
    new_state: Callable[[Scenario, World], ModelState]
    # The settings that it cannot honour. Raises InputError for those that it cannot run without.
    cautions: Callable[[Scenario], tuple[Diagnostic, ...]] = lambda _: ()
    heeds_priority: bool = False  # PersonType.priority
    settles: bool = False  # whether it is stepped before the run, at negative ticks, to ease bodies apart


@hook
def felt_gap(model: ModelState, person: Person) -> float:
    """The gap within which others are listed as neighbours. Negative if no list is needed."""
    return -1.0


@hook
def may_doze(model: ModelState, person: Person) -> bool:
    """Of somebody who waits in peace: whether one step for each listing will do. See `dozing`."""
    return False


@hook
def survey(model: ModelState, world: World, level_index: int) -> None:
    """Once a tick for each level with people, in one thread: the place to settle who goes first."""


@hook
def begin_step(model: ModelState, world: World, person: Person, step: float) -> None:
    """Moves the person, by at most LONGEST_STRIDE. A stride through a wall is then taken back."""


@hook
def is_steering_due(model: ModelState, world: World, person: Person) -> bool:
    """Whether to work out the preferred direction in this tick."""
    return True


@hook
def head_towards(model: ModelState, world: World, level: Level, person: Person, ux: float, uy: float) -> None:
    """Takes the preferred direction, a unit vector or zero, and sets the walking direction."""
    person.ux, person.uy = ux, uy


@hook
def strive(model: ModelState, world: World, level: Level, person: Person, has_steered: bool) -> None:
    """Once a tick, also for those who are down. Keeps `goal_vx` and `goal_vy` up to date."""


@hook
def end_steps(
    model: ModelState, world: World, level: Level, first_slot: int, end_slot: int, step: float
) -> float:
    """Takes in the new positions, of at most BATCH slots.

    Returns one over the square of the longest next step, or 0 for any.
    """
    return 0.0
