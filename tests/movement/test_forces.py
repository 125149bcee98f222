"""The kernels run here as plain Python, on people put where the answer is known."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from evac.compiled.rows import rows_at
from evac.movement.neighbours import LISTING_INTERVAL, list_neighbours
from evac.movement.social_force import model
from evac.movement.social_force.counterflow import steer
from evac.movement.social_force.noise import next_noise, noise_quantiles
from evac.movement.social_force.sectors import score_sectors
from evac.movement.social_force.verlet import drive, keep_motion, kick_and_drift, second_kick
from evac.simulation.allocation import new_lists
from evac.state.places import gather, locate, sort_bodies
from evac.state.world import BATCH
from tests.support.runs import EAST_EXIT, cluttered_floors, crowd, floor, plain_sight, scenario_of, world_of

# Radius 0.25 m; a torso of radius 0.15 m, and shoulders of 0.1 m that are 0.15 m off the centre.
BODY = "DIAMETER_DIST=0, DIA_MEAN=0.5, D_TORSO_MEAN=0.3, D_SHOULDER_MEAN=0.2, VELOCITY_DIST=0, VEL_MEAN=1"

pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered in scalar")  # of the random streams


def posed(*people, building=""):
    """Each person is a dict of fields."""
    world = world_of(
        scenario_of(
            floor() + EAST_EXIT + building + crowd(len(people), "0.5,9,0.5,5.5"), pers=BODY + ", DENS_INIT=11"
        )
    )
    for person, fields in zip(world.people, people, strict=True):
        for name, value in ({"angle": 0.0} | fields).items():
            setattr(person, name, value)
        locate(world.site, world.site.levels[0], person)
    sort_bodies(world)
    return world


def with_forces(world):
    world = world._replace(neighbours=new_lists(len(world.people), len(world.people)))
    level, count = world.site.levels[0], len(world.people)
    for slot in range(count):
        list_neighbours(world, level, slot, world.people[world.bodies[slot].person], 1.0)
    world.time[0].tick = 0
    for first in range(0, count, BATCH):
        model.end_steps(model.SocialForce(np.zeros(1)), world, level, first, min(count, first + BATCH), 0.0)
    return world.people


def felt(person):
    """All forces, from the accelerations of somebody who wants to stand."""
    return (
        person.mass * (person.ax + person.vx * person.relaxation_rate),
        person.mass * (person.ay + person.vy * person.relaxation_rate),
        person.inertia * (person.turning + person.spin * person.rotation_rate),
    )


def near(*values):
    return pytest.approx(values, rel=2e-4, abs=2e-3)


def test_two_people_at_rest_repel_with_half_strength():
    first, second = with_forces(posed({"x": 5, "y": 3}, {"x": 5.5, "y": 3}))
    assert felt(first) == near(-1000 * math.exp(-0.2 / 0.08), 0, 0)
    assert felt(second) == near(1000 * math.exp(-0.2 / 0.08), 0, 0)


@pytest.mark.parametrize(("speed", "share"), [(1.0, 1.0), (-1.0, 0.3)])
def test_a_walker_feels_less_from_behind(speed, share):
    first, _ = with_forces(posed({"x": 5, "y": 3, "vx": speed}, {"x": 5.5, "y": 3}))
    assert felt(first)[0] == pytest.approx(-2000 * share * math.exp(-0.2 / 0.08), rel=2e-4)


def test_overlapping_torsos_push_and_rub():
    first, _ = with_forces(posed({"x": 5, "y": 3}, {"x": 5.299, "y": 3, "vy": 0.1}))
    friction = 2.4e5 * 0.001 * 0.1
    assert (first.contact_x, first.contact_y) == pytest.approx((-1.2e5 * 0.001, friction), rel=2e-3)


def test_nobody_touches_a_person_who_is_down_and_their_repulsion_is_capped():
    able, down = with_forces(posed({"x": 5, "y": 3}, {"x": 5.25, "y": 3, "is_down": True}))
    assert (felt(able)[0], able.contact_x) == near(-1000, 0)
    assert felt(down) == (0, 0, 0)


def test_a_wall_between_two_people_cuts_the_force():
    wall = "&OBST XB=5,5,0,5,0,2 /\n"
    alone, paired = (
        posed({"x": 4.7, "y": 3}, building=wall),
        posed({"x": 4.7, "y": 3}, {"x": 5.2, "y": 3}, building=wall),
    )
    assert felt(with_forces(paired)[0]) == felt(with_forces(alone)[0])


@pytest.mark.parametrize(("angle", "extent"), [(0.0, 0.25), (math.pi / 2, 0.15)])
def test_a_flat_wall_repels_the_nearest_circle(angle, extent):
    (person,) = with_forces(posed({"x": 5, "y": 0.3, "angle": angle}))
    assert felt(person) == near(0, 1000 * math.exp(-(0.3 - extent) / 0.04), 0)


def test_a_shoulder_on_a_wall_is_pushed_and_turns_the_body():
    (person,) = with_forces(posed({"x": 5, "y": 0.249, "vx": 0.1}))
    friction = 2.4e5 * 0.001 * 0.1
    assert (person.contact_x, person.contact_y, person.torque) == near(
        -friction, 2.4e5 * 0.001, -0.25 * friction
    )


def test_a_corner_repels_the_enclosing_circle():
    (person,) = with_forces(posed({"x": 5.18, "y": 3.24}, building="&OBST XB=4,5,2,3,0,2 /\n"))
    size = 1000 * math.exp(-0.05 / 0.04)
    assert felt(person) == near(0.6 * size, 0.8 * size, 0)


def test_in_a_door_only_its_posts_act():
    (person,) = with_forces(posed({"x": 9.82, "y": 2.24}))
    size = 1000 * math.exp(-0.05 / 0.04)
    assert felt(person) == near(-0.6 * size, 0.8 * size, 0)


def circles(person):
    arm = (person.radius - person.shoulder) * np.array([math.sin(person.angle), -math.cos(person.angle)])
    return [(0 * arm, person.torso), (arm, person.shoulder), (-arm, person.shoulder)]


def plain_social_force(person, others):
    """The law as it is written down, pair by pair."""
    velocity, total = np.array([person.vx, person.vy]), np.zeros(3)
    for other in others:
        apart = np.array([other.x - person.x, other.y - person.y])
        ahead = apart @ velocity / np.linalg.norm(apart) / np.linalg.norm(velocity)
        weight = 2000 * max(0.5, np.linalg.norm(velocity) / person.speed) * (0.3 + 0.7 * (1 + ahead) / 2)
        forces = np.zeros((3, 3, 2))
        for (i, mine), (j, theirs) in itertools.product(
            enumerate(circles(person)), enumerate(circles(other))
        ):
            away = mine[0] - theirs[0] - apart
            gap = np.linalg.norm(away) - mine[1] - theirs[1]
            forces[i, j] = weight * math.exp(-gap / 0.08) * away / np.linalg.norm(away)
        total[:2] += max(forces.reshape(-1, 2), key=np.linalg.norm)
        for (arm, _), on_circle in zip(circles(person), forces, strict=True):
            total[2] += max((arm[0] * y - arm[1] * x for x, y in on_circle), key=abs)
    return total


def test_the_batched_forces_equal_the_plain_law_over_all_pairs():
    chance = np.random.default_rng(1)
    places = itertools.product(np.arange(3, 7, 0.6), np.arange(1.5, 4.5, 0.6))
    people = [
        dict(
            zip(
                ("x", "y", "angle", "vx", "vy"),
                (x, y, 0, 0, 0) + chance.uniform(-1, 1, 5) * (0.04, 0.04, 3, 1, 1),
                strict=True,
            )
        )
        for x, y in places
    ]
    world = posed(*people)
    found = with_forces(world)
    assert world.bodies["neighbour_count"].sum() > 300  # several batches
    for index, person in enumerate(found):
        expected = plain_social_force(person, [other for k, other in enumerate(found) if k != index])
        assert felt(person) == pytest.approx(expected, rel=1e-3, abs=0.05)


@settings(max_examples=10)
@given(cluttered_floors(), st.integers(1, 1000), st.floats(0.1, 2.0))
def test_the_cell_list_finds_what_brute_force_finds(records, seed, gap):
    world = world_of(scenario_of(records + EAST_EXIT + crowd(40, "0,10,0,6")), seed)
    world = world._replace(neighbours=new_lists(40, 40))
    world.people["vx"] = np.random.default_rng(seed).uniform(-1.5, 1.5, 40)
    sort_bodies(world)
    level, people = world.site.levels[0], world.people[world.bodies["person"]]
    for slot, person in enumerate(people):
        distance = np.hypot(people["x"] - person.x, people["y"] - person.y)
        assert set(world.scratch.found[: gather(world, 0, person.x, person.y, 2 * gap)]) == set(
            np.flatnonzero(distance < 2 * gap)
        )
        later = np.hypot(
            people["x"] - person.x + LISTING_INTERVAL * (people["vx"] - person.vx), people["y"] - person.y
        )
        reach = person.radius + people["radius"] + max(gap, 0.1 + LISTING_INTERVAL * abs(person.vx))
        expected = {
            k
            for k in np.flatnonzero(np.minimum(distance, later) < reach)
            if k != slot and plain_sight(world.site, person.x, person.y, people[k].x, people[k].y)
        }
        assert set(world.neighbours[slot, : list_neighbours(world, level, slot, person, gap)]) == expected


def test_the_integrator_is_of_second_order():
    """A body on a spring, with the drag of its legs: a damped oscillator in x and in the angle."""

    def error(steps):
        world = posed({"x": 1.0, "y": 3.0, "angle": 0.02, "relaxation_rate": 2.0, "rotation_rate": 2.0})
        person, rules = world.people[0], world.settings[0].forces
        person.x, person.mass, person.inertia = 0.02, 1.0, 1.0
        person.ax = person.turning = -10 * 0.02
        lanes = rows_at(world.people, np.zeros(16, int))
        for _ in range(steps):
            kick_and_drift(rules, person, 1 / steps)
            driven = drive(rules, lanes, (-10 * lanes.x, 0.0, -10 * lanes.angle), (0.0, 0.0, 0.0))
            keep_motion(lanes, second_kick(rules, lanes, driven, 1 / steps), driven)
        return abs(np.array([person.x, person.angle]) - 0.02 * math.exp(-1) * (math.cos(3) + math.sin(3) / 3))

    assert error(25) / error(50) == pytest.approx([4, 4], rel=0.05)
    assert error(50) / error(100) == pytest.approx([4, 4], rel=0.05)


@pytest.mark.parametrize(("speed", "ux", "scale"), [(1.0, 1, 1.0), (0.0, 1, 10.0), (0.0, 0, 1.0)])
def test_the_noise_follows_its_law(speed, ux, scale):
    """Of somebody with an unimpeded speed of 1 m/s: walking, jammed, and standing."""
    world, count = posed({"x": 5, "y": 3, "vx": speed, "ux": ux, "relaxation_rate": 2.0}), 40_000
    people, quantiles = world.people[np.zeros(count, int)], noise_quantiles(world.settings[0].forces)
    people["noise_key"] = np.random.default_rng(1).integers(-(2**31), 2**31, count)
    x, y, spin = next_noise(world, quantiles, rows_at(people, np.arange(count)), np.ones(count, bool), 0.02)
    drawn = spin != 0
    assert drawn.mean() == pytest.approx(5 * 2.0 * 0.02, abs=0.006)
    assert stats.kstest(spin[drawn], stats.truncnorm(-3, 3, scale=scale * 0.1 / 1.3).cdf).pvalue > 0.001
    assert stats.kstest(np.arctan2(y, x)[drawn], stats.uniform(-math.pi, math.tau).cdf).pvalue > 0.001
    assert np.hypot(x, y) == pytest.approx(abs(spin), rel=1e-5)


def steered(*others, speed=1.0, y=3.0, building=""):
    world = posed({"x": 3, "y": y, "vx": speed}, *others, building=building)
    steer(world, world.site.levels[0], world.people[0], 1.0, 0.0)
    return world.people[0], world.scratch.sectors


def test_somebody_alone_or_behind_a_leader_walks_straight_on():
    for others in ((), ({"x": 4, "y": 3, "ux": 1, "vx": 1},)):
        person, _ = steered(*others)
        assert (person.ux, person.uy, person.squeezing) == (1, 0, 0)


def test_somebody_met_head_on_is_passed_on_the_right():
    person, _ = steered({"x": 4.5, "y": 3, "ux": -1, "vx": -1})
    assert math.degrees(math.atan2(person.uy, person.ux)) == pytest.approx(-40, abs=1e-3)


def test_a_wall_on_the_right_is_not_walked_into():
    person, _ = steered({"x": 4.5, "y": 0.3, "ux": -1, "vx": -1}, y=0.3)
    assert person.uy >= 0


def test_somebody_stopped_by_counterflow_squeezes_sideways():
    person, _ = steered({"x": 3.6, "y": 3, "ux": -1}, speed=0.0)
    assert (person.squeezing, person.goal_angle) == pytest.approx((1, math.radians(85)))


def plain_sectors(others, speed, way, angle):
    """Score, people and opposed of each sector, for somebody at (5, 3) who walks along `way`."""
    sectors = np.zeros((3, 3))
    for other in others:
        place = complex(other["x"] - 5, other["y"] - 3) / way
        along_u = (complex(other["ux"], other["uy"]) / way).real
        gap, attention = abs(place) - 0.5, min(speed, max(0.5, place.real / abs(place)))
        from_apex = place - (2 * speed - 1) * 0.25
        if gap < 3 * max(0.5, attention) and (speed > 0.5 or abs(from_apex) > 0.15):
            along_v, bearing, is_close = 0.8 * along_u, np.angle(from_apex), gap < 3 * max(0.2, attention)
            weight = 2 + along_v - speed if along_u > 0 else -1 + 2 * along_v
            is_inside = np.array([-2 * angle <= bearing < 0, abs(bearing) < angle, 0 <= bearing < 2 * angle])
            sectors[:, 0] += is_inside * weight / max(0.2, gap)
            sectors[:, 1:] += np.outer(is_inside & [is_close, True, is_close], (1, along_u <= -0.2))
    return sectors


@pytest.mark.parametrize("speed", [0.0, 0.2, 0.55, 0.7, 1.0])
@pytest.mark.parametrize(("heading", "angle"), [(0, 40), (65, 45), (-140, 42), (175, 70), (-85, 100)])
def test_the_sectors_equal_the_plain_rule(speed, heading, angle):
    way, angle = np.exp(1j * math.radians(heading)), math.radians(angle)
    others = [
        {
            "x": x,
            "y": y,
            "ux": np.cos(turn),
            "uy": np.sin(turn),
            "vx": 0.8 * np.cos(turn),
            "vy": 0.8 * np.sin(turn),
        }
        for x, y, turn in np.random.default_rng(2).uniform((0.5, 0.5, -3), (9.5, 5.5, 3), (150, 3))
    ]
    me = {"x": 5, "y": 3, "vx": speed * way.real, "vy": speed * way.imag}
    world = posed(me, *others, building="&OBST XB=5.5,7,4,4,0,2 /\n")
    seen = [other for other in others if plain_sight(world.site, 5, 3, other["x"], other["y"])]
    expected = plain_sectors(seen, speed, way, angle)
    score_sectors(world, world.site.levels[0], world.people[0], way.real, way.imag, angle, 3.0)
    sectors = world.scratch.sectors
    assert expected[1, 1] > 3
    assert np.c_[sectors["people"], sectors["opposed"]].tolist() == expected[:, 1:].tolist()
    assert sectors["score"] == pytest.approx(expected[:, 0], abs=1e-3)


@pytest.mark.parametrize("leader_speed", [4.0, 0.0])
def test_a_runner_lists_whom_they_would_hit_if_that_one_stopped(leader_speed):
    world = posed({"x": 3, "y": 3, "vx": 4.0}, {"x": 3.9, "y": 3, "vx": leader_speed})
    assert list_neighbours(world, world.site.levels[0], 0, world.people[0], 0.1) == 1
