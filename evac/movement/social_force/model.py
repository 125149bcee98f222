"""FDS+Evac's model: bodies of three circles under social and contact forces (Helbing et al. 2000)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evac.compiled.arithmetic import log, norm
from evac.compiled.decorators import inline_kernel, kernel
from evac.geometry.tables import Level
from evac.movement import interface
from evac.movement.neighbours import LISTING_INTERVAL
from evac.movement.pace import ride_belt
from evac.movement.social_force.counterflow import SIDEWAYS, WALL_SENSE, steer
from evac.movement.social_force.motive import update_motive
from evac.movement.social_force.noise import noise_quantiles
from evac.movement.social_force.response import respond
from evac.movement.social_force.verlet import allows_step, kick_and_drift
from evac.movement.social_force.walls import WALL_RANGES
from evac.scenario import Scenario
from evac.state.chance import waiting_time
from evac.state.person import Person
from evac.state.world import World

_SOCIAL_RANGES = 7.0  # beyond this many ranges the force is under a thousandth of its strength


class SocialForce(NamedTuple):
    noise_quantiles: NDArray[np.float32]


def wall_reach(scenario: Scenario, largest_radius: float) -> float:
    """How far from a wall a person's centre may be and still feel it."""
    social_range = max((person_type.social_range for person_type in scenario.person_types), default=0.0)
    return largest_radius + max(
        WALL_SENSE, WALL_RANGES * scenario.settings.forces.wall_range_factor * social_range
    )


def new_state(scenario: Scenario, _: World) -> SocialForce:
    return SocialForce(noise_quantiles(scenario.settings.forces))


MODEL = interface.MovementModel(wall_reach=wall_reach, new_state=new_state, settles=True)


@interface.felt_gap.register
@inline_kernel
def felt_gap(model: SocialForce, person: Person) -> float:
    """The gap within which others act. It shrinks under load, to where they would add a hundredth."""
    strength = person.social_strength * max(0.5, norm(person.vx, person.vy) / max(person.speed, 0.01))
    ratio = 1e4 * strength if person.load <= 0.1 else 100 * strength / person.load
    person.cutoff = max(3 * person.social_range, min(5.0, person.social_range * log(max(ratio, 1.0))))
    return max(0.1, min(person.cutoff, _SOCIAL_RANGES * person.social_range))


@interface.may_doze.register
@inline_kernel
def may_doze(model: SocialForce, person: Person) -> bool:
    return allows_step(person, 2 * LISTING_INTERVAL)


@interface.is_steering_due.register
@inline_kernel
def is_steering_due(model: SocialForce, world: World, person: Person) -> bool:
    """The direction is held between random moments, even by somebody who walks alone."""
    interval = world.settings[0].counterflow.interval
    if interval <= 0:
        return True
    person.steering_timer -= world.time[0].tick_length / interval
    return person.steering_timer <= 0


@interface.head_towards.register
@inline_kernel
def head_towards(
    model: SocialForce, world: World, level: Level, person: Person, ux: float, uy: float
) -> None:
    dodges = world.settings[0].counterflow.interval > 0
    if dodges:
        person.steering_timer = max(person.steering_timer, -1.0) + waiting_time(person)
    if dodges and (ux != 0 or uy != 0):
        steer(world, level, person, ux, uy)
    else:
        person.ux, person.uy, person.squeezing, person.goal_angle = ux, uy, 0.0, math.atan2(uy, ux)
    if person.urge > 0.5:  # a shoulder first
        person.goal_angle = math.atan2(uy, ux) + SIDEWAYS


@interface.strive.register
@inline_kernel
def strive(model: SocialForce, world: World, level: Level, person: Person, has_steered: bool) -> None:
    is_changeable = world.census[0].has_smoke or level.end_slope > level.first_slope or world.time[0].tick < 0
    if has_steered or is_changeable or person.is_down or person.nervous_speed > 0:
        update_motive(world, level, person)


@interface.begin_step.register
@inline_kernel
def begin_step(model: SocialForce, world: World, person: Person, step: float) -> None:
    kick_and_drift(world.settings[0].forces, person, step)
    ride_belt(world, person, step)


@interface.end_steps.register
@kernel
def end_steps(
    model: SocialForce, world: World, level: Level, first_slot: int, end_slot: int, step: float
) -> float:
    return respond(world, level, model.noise_quantiles, first_slot, end_slot, step)
