"""The social force and torque between people.

Two circles repel each other with strength * anisotropy * exp(-gap / range). Of a pair of bodies'
nine pairs of circles, the strongest gives the force, and for each shoulder the one that twists
most gives the torque. Each lane is one person, who meets their neighbours one after the other.
In the loop the exponential is 2 ** (rate * (radii - distance)).
"""

import math
from typing import Any

from evac.compiled.decorators import inline_kernel
from evac.compiled.lanes import Lanes, each, larger, power_of_two, root, smaller, total, where
from evac.compiled.rows import column_from, rows_at
from evac.state.world import World

Bodies = Any  # a row in each lane
Push = tuple[Lanes, Lanes, Lanes]  # a power of two, and the vector from their circle to mine

_TINY = 1e-12  # m2; keeps circles with one centre apart
_LOG2_E = 1 / math.log(2)
_HIGHEST_POWER = 10 * _LOG2_E  # beyond ten ranges of overlap, the force grows no more


@inline_kernel
def social_forces(
    world: World,
    slots: Lanes,
    me: Bodies,
    counts: Lanes,
    heading: tuple[Lanes, Lanes],
    anisotropy: Lanes,
    decay: Lanes,
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """For unit strength: force (x, y), torque, the sum of the forces' sizes, and who overlaps anybody."""
    x, y, arm_x, arm_y, rate = me.x, me.y, me.shoulder_x, me.shoulder_y, decay * _LOG2_E
    torso, shoulder = rate * me.torso, rate * me.shoulder
    down_weight = world.settings[0].falling.social_factor
    beside, gain = 0.5 * (1 + anisotropy), 0.5 * (1 - anisotropy)
    bias_x, bias_y = gain * heading[0], gain * heading[1]
    force_x = force_y = torque = load = each(0.0)
    overlaps, turn = load < 0, 0
    while total(counts > turn) > 0:
        other = rows_at(world.bodies, column_from(world.neighbours, slots, turn))
        east, north, is_listed = x - other.x, y - other.y, counts > turn
        weight = beside - (east * bias_x + north * bias_y) / _length(east, north)
        weight = where(is_listed, weight * where(other.is_down, down_weight, 1.0), 0.0)
        highest = where(other.is_down, 0.0, _HIGHEST_POWER)  # one can step over those who are down

        push = _on_torso(east, north, torso, other, rate)
        levers = arm_x * north - arm_y * east, arm_x * other.shoulder_y - arm_y * other.shoulder_x
        push, right = _on_shoulder(
            push, (east + arm_x, north + arm_y), levers, shoulder, other, rate, highest
        )
        push, left = _on_shoulder(push, (east - arm_x, north - arm_y), levers, shoulder, other, rate, highest)

        power, away_x, away_y = push
        size = weight * power_of_two(smaller(power, highest))
        scale = size / _length(away_x, away_y)
        force_x, force_y, load = force_x + scale * away_x, force_y + scale * away_y, load + size
        torque = torque + weight * (right - left)
        overlaps, turn = overlaps | (is_listed & (power > 0)), turn + 1
    return force_x, force_y, torque, load, overlaps


@inline_kernel
def _on_torso(east: Lanes, north: Lanes, size: Lanes, other: Bodies, rate: Lanes) -> Push:
    """The strongest push, which their farther shoulder never gives. `size` is my radius times `rate`."""
    is_right = east * other.shoulder_x + north * other.shoulder_y > 0
    near_x = east - where(is_right, other.shoulder_x, -other.shoulder_x)
    near_y = north - where(is_right, other.shoulder_y, -other.shoulder_y)
    return _stronger(
        (size + rate * (other.torso - _length(east, north)), east, north),
        (size + rate * (other.shoulder - _length(near_x, near_y)), near_x, near_y),
    )


@inline_kernel
def _on_shoulder(
    push: Push,
    away: tuple[Lanes, Lanes],
    levers: tuple[Lanes, Lanes],
    size: Lanes,
    other: Bodies,
    rate: Lanes,
    highest: Lanes,
) -> tuple[Push, Lanes]:
    """The strongest push so far, and the largest torque if this is the right shoulder, else its opposite.

    `away` goes from their centre to my shoulder's. `levers` are the cross products of my right arm with
    the line from their centre to mine, and with their right arm.
    """
    (x, y), their_x, their_y = away, other.shoulder_x, other.shoulder_y
    right_x, right_y, left_x, left_y = x - their_x, y - their_y, x + their_x, y + their_y
    to_torso, to_right, to_left = _length(x, y), _length(right_x, right_y), _length(left_x, left_y)
    of_shoulders = size + rate * other.shoulder
    torso = size + rate * other.torso - rate * to_torso
    right, left = of_shoulders - rate * to_right, of_shoulders - rate * to_left
    push = _stronger(
        _stronger(push, (torso, x, y)), _stronger((right, right_x, right_y), (left, left_x, left_y))
    )

    by_torso = levers[0] / to_torso * power_of_two(smaller(torso, highest))
    by_right = (levers[0] - levers[1]) / to_right * power_of_two(smaller(right, highest))
    by_left = (levers[0] + levers[1]) / to_left * power_of_two(smaller(left, highest))
    most, least = larger(by_torso, larger(by_right, by_left)), smaller(by_torso, smaller(by_right, by_left))
    return push, where(most + least > 0, most, least)


@inline_kernel
def _length(x: Lanes, y: Lanes) -> Lanes:
    return root(x * x + (y * y + _TINY))


@inline_kernel
def _stronger(this: Push, that: Push) -> Push:
    keeps = this[0] >= that[0]
    return larger(this[0], that[0]), where(keeps, this[1], that[1]), where(keeps, this[2], that[2])
