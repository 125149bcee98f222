"""Velocity-Verlet: half a kick and a drift with the old forces, then half a kick with the new ones.

The drag towards the desired velocity is explicit in the first half and implicit in the second,
which keeps the scheme of second order and stable for any relaxation time.
"""

import math
from typing import Any

from evac.compiled.arithmetic import norm
from evac.compiled.decorators import inline_kernel
from evac.compiled.lanes import Lanes, larger, root, rounded, smaller, where
from evac.geometry.tables import LONGEST_STRIDE
from evac.movement.social_force.noise import Triple
from evac.scenario import Forces
from evac.state.person import Person

_PHASE_PER_STEP = 1.5  # rad of the stiffest vibration; the scheme is stable up to 2
_STRIDE = 0.05  # m, about the range of the social force


@inline_kernel
def kick_and_drift(rules: Forces, person: Person, step: float) -> None:
    vx, vy = person.vx + 0.5 * step * person.ax, person.vy + 0.5 * step * person.ay
    top_stride = min(rules.max_speed * step, 0.5 * LONGEST_STRIDE)
    top_spin = math.tau * rules.max_turning_rate
    spin = min(max(person.spin + 0.5 * step * person.turning, -top_spin), top_spin)
    person.vx, person.vy, person.angle, person.spin = vx, vy, person.angle + step * spin, spin
    east, north = step * vx, step * vy
    if east * east + north * north > top_stride * top_stride:
        share = top_stride / norm(east, north)
        person.vx, person.vy, east, north = share * vx, share * vy, share * east, share * north
    person.x, person.y = person.x + east, person.y + north


@inline_kernel
def drive(rules: Forces, people: Any, force: Triple, noise: Triple) -> Triple:
    """The accelerations, except the drag on the present velocity and spin."""
    is_walking, lightness = (people.ux != 0) | (people.uy != 0), 1 / people.mass
    goal_spin = where(is_walking, 2 * rules.turning_rate * _wrapped(people.goal_angle - people.angle), 0.0)
    return (
        force[0] * lightness + people.goal_vx * people.relaxation_rate + noise[0],
        force[1] * lightness + people.goal_vy * people.relaxation_rate + noise[1],
        force[2] / people.inertia + goal_spin * people.rotation_rate + noise[2],
    )


@inline_kernel
def second_kick(rules: Forces, people: Any, driven: Triple, step: Lanes) -> Triple:
    """The velocity and spin at the end of the step."""
    half, top_spin = 0.5 * step, math.tau * rules.max_turning_rate
    kept = 1 / (1 + half * people.relaxation_rate)
    vx, vy = kept * (people.vx + half * driven[0]), kept * (people.vy + half * driven[1])
    spin = (people.spin + half * driven[2]) / (1 + half * people.rotation_rate)
    share = smaller(1.0, rules.max_speed / root(vx * vx + vy * vy + 1e-12))
    return share * vx, share * vy, smaller(larger(spin, -top_spin), top_spin)


@inline_kernel
def keep_motion(people: Any, motion: Triple, driven: Triple) -> None:
    """With the accelerations that the next step starts from."""
    relaxation_rate, rotation_rate = people.relaxation_rate, people.rotation_rate
    people.angle = _wrapped(people.angle)
    people.vx, people.vy, people.spin = motion
    people.ax, people.ay = driven[0] - motion[0] * relaxation_rate, driven[1] - motion[1] * relaxation_rate
    people.turning = driven[2] - motion[2] * rotation_rate


@inline_kernel
def urgency(people: Any, motion: Triple, rigidity: Lanes) -> Lanes:
    """One over the square of the longest step that each allows."""
    vibration = 2 / _PHASE_PER_STEP**2 * rigidity / people.mass  # two equal bodies on one spring
    travel = (motion[0] * motion[0] + motion[1] * motion[1]) * (1 / _STRIDE**2)
    rate = larger(people.relaxation_rate, people.rotation_rate)
    return larger(larger(vibration, travel), 0.25 * rate * rate)


@inline_kernel
def allows_step(person: Person, step: float) -> bool:
    """Whether the body would neither vibrate nor travel too far in it."""
    is_soft = 2 * person.rigidity * step * step < _PHASE_PER_STEP**2 * person.mass
    return is_soft and norm(person.vx, person.vy) * step < _STRIDE


@inline_kernel
def _wrapped(angle: Lanes) -> Lanes:
    return angle - math.tau * rounded(angle * (1 / math.tau))
