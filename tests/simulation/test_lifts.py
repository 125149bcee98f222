import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evac.choices import MODELS, ROUTERS
from evac.scenario import InputError, Landing, Lift, Segment
from evac.simulation.directors.lifts.shaft import Shaft
from evac.simulation.outcome import EventKind
from tests.support.goals import behaviour, person, wheeled
from tests.support.lifts import OUT, assert_nobody_is_lost, block, history, lift, riders
from tests.support.runs import crowd, events_of, floor, left_inside, run, steady_fire, tower

DOOR = Segment(1, 0, 0, 0)
PAIR = Lift(
    id="L", landings=(Landing(floor="a", line=DOOR), Landing(floor="b", line=DOOR)), discharge_floor="a"
)
STAIRS_AND_LIFT = tower(6, {5: 12}) + lift(more="SPEED=5, ACCELERATION=2, TRANSFER_TIME=0.4")
RIDE = "&GOAL ID='Ride', TYPE='LIFT' /\n&BEHV ID='B', GOAL_IDS='Ride' /\n"
CHAIR = wheeled("Chair", 1.2, 0.7, more="SELF_PROPELLED=T")


def chairs(does="B"):
    return CHAIR + RIDE + "".join(person(x, 3, does, kind="Chair", z=4) for x in (2, 5, 8))


def above(height, value):
    return lambda x, y, z: np.where(z > height, value, 0.0)


@pytest.mark.parametrize(("rise", "seconds"), [(30, 30 / 2 + 2 / 0.5), (2, 2 * math.sqrt(2 / 0.5))])
def test_a_journey_takes_the_time_of_even_acceleration(rise, seconds):
    journey = Shaft(replace(PAIR, speed=2, acceleration=0.5), {"a": 0, "b": rise}).journey(0, 1)
    assert journey.duration == pytest.approx(seconds)
    assert [journey.height_at(t) for t in (1, seconds / 2, seconds - 1, seconds)] == pytest.approx(
        [0.25, rise / 2, rise - 0.25, rise]
    )


def test_round_trips_match_the_hand_calculation():
    car = "CAPACITY=5, SPEED=2, ACCELERATION=0.8, OPENING_TIME=2.1, CLOSING_TIME=2.7, TRANSFER_TIME=1.3"
    trips = run(block(4, {3: 15}) + lift(more=car + ", TIME_START=15"), end=200).lifts.trips
    travel = 9 / 2 + 2 / 0.8
    assert trips["riders"].tolist() == [5, 5, 5] and trips["pickup_time"][0] == pytest.approx(15 + travel)
    assert np.diff(trips["pickup_time"]) == pytest.approx([2 * (travel + 2.1 + 2.7 + 5 * 1.3)] * 2, abs=0.21)
    assert trips["discharge_time"] - trips["departure_time"] == pytest.approx([travel] * 3)


def test_a_landing_may_have_its_own_times():
    own = "&LAND LIFT_ID='L', MESH_ID='F1', PICKUP_TIME=7, DISCHARGE_TIME=9, OPENING_TIME=5, TIME_OPEN=20 /"
    (trip,) = run(block(2, {1: 1}) + lift() + own).lifts.trips
    assert trip["pickup_time"] == pytest.approx(27)
    assert trip["departure_time"] == pytest.approx(27 + 5 + 4 + 3)  # it stays open for OPEN_DELAY
    assert trip["discharge_time"] == pytest.approx(39 + 9)


@pytest.mark.parametrize(("priority", "order"), [("", [3, 2, 1]), ("PRIORITY_MESH_IDS='F1'", [1, 3, 2])])
def test_floors_are_served_by_priority(priority, order):
    outcome = run(block(4, {1: 2, 2: 2, 3: 2}) + lift(more=f"TIME_START=12, {priority}"), end=150)
    assert outcome.lifts.trips["place"].tolist() == order and not left_inside(outcome)


@pytest.mark.parametrize(("delay", "order"), [(3, [3, 2]), (14, [2, 3])])
def test_a_car_turns_to_a_more_urgent_call_only_if_it_is_not_braking(delay, order):
    late = crowd(1, "5.4,5.6,5.3,5.5", z=10, name="Late", more=f"PRE_EVAC_DIST=0, PRE_MEAN={delay}")
    early = crowd(1, "5.4,5.6,5.3,5.5", z=7, name="Early")
    outcome = run(block(4, {}) + early + late + lift(more="SPEED=0.5, ACCELERATION=0.1"), end=150)
    assert outcome.lifts.trips["place"].tolist() == order


@pytest.mark.parametrize(("people", "cars"), [(3, 1), (8, 2)])
def test_a_bank_sends_as_many_cars_as_the_queue_needs(people, cars):
    bank = "".join(lift(f"L{x}", x, "BANK_ID='B', CAPACITY=4, TIME_START=12") for x in (3, 5, 7))
    log = run(block(3, {2: people}) + bank).lifts
    assert (log.cars["z"].max(axis=0) > 0).sum() == cars == len(log.trips)


def test_an_uncalled_car_stays_where_it_starts():
    log = run(block(3, {0: 2}) + lift(more="INITIAL_MESH_ID='F2'")).lifts
    assert not len(log.trips) and log.cars["z"] == pytest.approx(6)


def test_a_lift_may_discharge_upwards_and_by_a_door_of_its_own():
    records = floor("Cellar", z=-2) + floor("Ground") + OUT + crowd(3, "2,9,1,5", z=-2, name="Low")
    records += "&LIFT ID='L', IOR=2, XB=5,6,6,6,-3,2, DISCHARGE_MESH_ID='Ground' /\n"
    outcome = run(records + "&LAND LIFT_ID='L', MESH_ID='Ground', IOR=-2, XB=5,6,0,0,1,1 /")
    frames = outcome.trajectories.frames
    assert not left_inside(outcome) and frames["y"][frames["place"] == 1].max() < 4


def test_people_change_lifts_at_a_sky_lobby():
    upper = lift("High", 3, "MESH_IDS='F1','F2'")
    outcome = run(block(3, {2: 3}) + upper + lift("Low", 7, "MESH_IDS='F0','F1'"))
    assert not left_inside(outcome) and len(events_of(outcome, EventKind.LEFT_LIFT)) == 6


def test_those_who_take_several_places_fill_a_car_sooner():
    outcome = run(block(2, {1: 4}) + lift(more="CAPACITY=7, TIME_START=10"), pers="LIFT_PLACES=3")
    assert outcome.lifts.trips["riders"].tolist() == [2, 2]


def test_a_wheelchair_takes_the_places_that_it_covers():
    outcome = run(block(2, {}) + chairs() + lift(more="CAPACITY=13, TIME_START=15"), end=150)
    assert outcome.lifts.trips["riders"].tolist() == [2, 1] and not left_inside(outcome)


def test_a_wheelchair_passes_no_lift_door_narrower_than_itself():
    outcome = run(block(2, {}) + chairs() + lift().replace("5,6,6", "5,5.5,6"), end=30)
    assert not riders(outcome) and outcome.stragglers[0].reason == "no_lift"
    assert outcome.stragglers[0].explanation.endswith("can reach none that is in service and has room")


def test_a_wheelchair_without_the_goal_is_told_that_it_needs_it():
    outcome = run(block(2, {}) + chairs(None) + lift(), end=10)
    assert outcome.stragglers[0].explanation.endswith("takes a lift only by a goal")


def test_the_name_of_a_place_does_not_change_the_advice():
    lobby = "&ROOM ID='lift lobby', XB=0,3,0,3,1,1 /\n" + behaviour(
        "Go", "TYPE='ROOM', ROOM_IDS='lift lobby'"
    )
    (left, *_) = run(block(2, {}) + lobby + chairs("Go") + lift(), end=10).stragglers
    assert "'lift lobby'" in left.explanation and left.explanation.endswith("takes a lift only by a goal")


@pytest.mark.parametrize(("capacity", "is_out"), [(12, True), (11, False)])
def test_assistants_take_places_beside_their_bed(capacity, is_out):
    records = block(2, {}) + lift(more=f"CAPACITY={capacity}") + "&TEAM ID='T' /\n"
    records += wheeled("Bed", 2.1, 0.9, more="N_ASSISTANTS=2") + person(3, 3, "Client", kind="Bed", z=4)
    records += behaviour("Client", "TYPE='WAIT_FOR_ASSISTANCE', TEAM_IDS='T'", "TYPE='LIFT'")
    records += behaviour("Carer", "TYPE='ASSIST', TEAM_ID='T'")
    outcome = run(records + crowd(2, "7,9,1,2", z=4, name="Carers", more="BEHAVIOUR_ID='Carer'"), end=100)
    assert np.isfinite(outcome.people["exit_time"]).tolist() == [is_out, True, True]


@pytest.mark.parametrize(
    ("pers", "car", "count"),
    [("LIFT_SHARE=0", "", 0), ("LIFT_SHARE=1", "", 12), ("LIFT_SHARE=1", "TIME_START=150", 0)],
)
def test_the_willing_take_the_lift_if_it_is_quicker(pers, car, count):
    outcome = run(STAIRS_AND_LIFT.replace("SPEED=5", f"{car} SPEED=5"), pers=pers, end=200)
    assert len(riders(outcome)) == count and not left_inside(outcome)


def test_a_long_queue_sends_the_rest_to_the_stairs():
    outcome = run(STAIRS_AND_LIFT.replace("SPEED=5", "CAPACITY=2, SPEED=5"), pers="LIFT_SHARE=1", end=200)
    assert 2 <= len(riders(outcome)) <= 8 and not left_inside(outcome)


def test_people_give_up_when_their_patience_ends():
    records = tower(6, {5: 1}) + lift(more="SPEED=5, TIME_START=15")
    assert riders(run(records, pers="LIFT_SHARE=1", end=200))
    outcome = run(records, pers="LIFT_SHARE=1, LIFT_PATIENCE=5", end=200)
    assert history(outcome, "lift_use", 0) == ["going to a lift", "waiting for a lift", "not using a lift"]
    assert not left_inside(outcome)


def test_the_goal_takes_people_to_a_lift_on_another_floor():
    records = tower(3, {}) + crowd(3, "4,9,1,5", z=7, name="Up", more="BEHAVIOUR_ID='B'") + RIDE
    outcome = run(records + lift(more="MESH_IDS='F0','F1'"))
    assert len(riders(outcome)) == 3 and set(outcome.lifts.trips["place"]) == {1} and not left_inside(outcome)


def test_with_the_lift_out_of_service_the_goal_is_dropped_aloud():
    records = tower(2, {}) + crowd(
        2, "4,9,1,5", z=4, name="Up", more="BEHAVIOUR_ID='B', PRE_EVAC_DIST=0, PRE_MEAN=5"
    )
    outcome = run(records + RIDE + lift(more="TIME_STOP=1"))
    assert not riders(outcome) and not left_inside(outcome)
    assert "found none that would take them" in outcome.warnings[0].message


def test_whoever_is_left_is_told_apart():
    outcome = run(block(3, {2: 3}) + lift(more="CAPACITY=2, SPEED=0.4"), end=35)
    assert sorted(each.reason for each in outcome.stragglers) == ["awaits_lift", "in_lift", "in_lift"]
    stranded = run(block(2, {1: 1}) + lift(more="TIME_STOP=0.1"), end=15).stragglers
    assert "no lift can take them" in stranded[0].explanation


def test_riders_breathe_the_air_that_they_got_in_with():
    outcome = run(block(3, {2: 1}) + lift(), fire=steady_fire(dose_rate=above(6, 0.001)))
    assert outcome.people["fed"][0] == pytest.approx(
        0.001 * outcome.lifts.trips["discharge_time"][0], abs=3e-4
    )


def test_riders_breathe_the_air_of_a_landing_that_they_pass():
    fire = steady_fire(dose_rate=lambda x, y, z: np.where(abs(z - 4.6) < 1, 0.01, 0.0))
    outcome = run(block(3, {2: 1}) + lift(more="SPEED=0.5"), fire=fire)
    assert outcome.people["fed"][0] == pytest.approx(0.01 * 3 / 0.5, abs=0.003)


def test_somebody_overcome_in_a_car_stays_there_and_takes_up_room():
    weak = crowd(1, "5.4,5.6,5.3,5.5", z=7, name="First")
    records = (
        block(3, {1: 3}, "TIME_START_FED=999")
        + weak
        + lift(more="CAPACITY=3, SPEED=0.5, INITIAL_MESH_ID='F2'")
    )
    outcome = run(records, fire=steady_fire(dose_rate=1 / 15), end=150)
    (down,) = outcome.people[np.isnan(outcome.people["exit_time"])]
    assert down["incapacitation_time"] == pytest.approx(15, abs=0.1) and down["final_place"] == 3
    assert outcome.lifts.trips["riders"].tolist() == [1, 2, 1]
    assert_nobody_is_lost(outcome)


@pytest.mark.parametrize(("avoids", "floors"), [("F", [2, 1]), ("T", [1])])
def test_a_landing_in_smoke_is_reported_and_may_be_passed_over(avoids, floors):
    records = block(3, {1: 1, 2: 1}) + lift(more=f"AVOIDS_SMOKE={avoids}, TIME_START=10")
    outcome = run(records, fire=steady_fire(extinction=above(6, 0.4)), end=80)
    assert outcome.lifts.trips["place"].tolist() == floors and outcome.lifts.smoke_times == ({"F2": 0.0},)
    assert "lift 'L' on 'F2'" in outcome.warnings[0].message


def test_whoever_can_use_the_stairs_shuns_a_landing_in_smoke():
    fire = steady_fire(extinction=lambda x, y, z: np.where((z > 15) & (y > 5), 0.4, 0.0))
    outcome = run(STAIRS_AND_LIFT, pers="LIFT_SHARE=1", fire=fire, end=200)
    assert not riders(outcome) and not left_inside(outcome)


def test_a_landing_that_faces_a_wall_is_refused():
    with pytest.raises(InputError, match="no open floor in front of lift 'L' on 'F1'"):
        run(block(2, {0: 1}) + lift() + "&OBST XB=4,7,5,6,3.5,5 /")


@pytest.mark.parametrize(("model", "router"), [*((m, None) for m in MODELS), *((None, r) for r in ROUTERS)])
def test_every_model_and_router_carries_lifts(model, router):
    outcome = run(block(3, {1: 6, 2: 14}) + lift(more="CAPACITY=8"), model=model, router=router, end=200)
    assert len(riders(outcome)) == 20 and not left_inside(outcome)
    assert_nobody_is_lost(outcome)


@settings(max_examples=15)
@given(
    people=st.lists(st.integers(0, 9), min_size=3, max_size=3),
    capacities=st.lists(st.integers(2, 8), min_size=1, max_size=3),
    timing=st.tuples(*[st.sampled_from([0, 0.3, 1.5])] * 4),
    is_bank=st.booleans(),
    dose_rate=st.sampled_from([0, 0, 0.03]),
    seed=st.integers(0, 99),
)
def test_nobody_is_lost_in_a_lift(people, capacities, timing, is_bank, dose_rate, seed):
    car = "OPENING_TIME={}, TRANSFER_TIME={}, OPEN_DELAY={}, CLOSE_DELAY={}, SPEED=4".format(*timing)
    records = block(3, dict(enumerate([people[0] + 1, *people[1:]])))
    for k, capacity in enumerate(capacities):
        records += lift(f"L{k}", 2 + 3 * k, f"CAPACITY={capacity}, {car}" + ", BANK_ID='B'" * is_bank)
    fire = steady_fire(dose_rate=dose_rate) if dose_rate else None
    outcome = run(records, fire=fire, seed=seed, end=50 if dose_rate else 400, pers="FED_SPREAD=0.3")
    assert_nobody_is_lost(outcome)
    assert (outcome.lifts.cars["riders"] <= capacities).all()
    assert dose_rate or not left_inside(outcome)
