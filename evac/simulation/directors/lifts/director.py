"""Runs the lifts, and keeps the record of what they did."""

from dataclasses import astuple, replace

import numpy as np

from evac.simulation.directors.lifts.car import Car
from evac.simulation.directors.lifts.choice import Choice
from evac.simulation.directors.lifts.dispatch import answer_calls
from evac.simulation.directors.lifts.forecast import Forecast
from evac.simulation.directors.lifts.landings import Landings
from evac.simulation.directors.lifts.passengers import Passengers, Stage
from evac.simulation.directors.scene import Director, Scene
from evac.simulation.directors.state_log import StateLog
from evac.simulation.outcome import CAR, TRIP, LiftLog, Outcome, Straggler


class LiftDirector(Director):
    def __init__(self, scene: Scene) -> None:
        self._scene, self.landings = scene, Landings(scene)
        self.passengers = passengers = Passengers(scene, self.landings)
        self.cars = [
            Car(scene, index, self.landings, passengers) for index in range(len(self.landings.lifts))
        ]
        self.choice = Choice(
            scene, self.landings, passengers, Forecast(scene, self.landings, passengers, self.cars)
        )
        self._stages = StateLog(scene, "lift_use", Stage)
        self._times: list[float] = []
        self._positions: list[list[tuple[float, int, bool]]] = []
        self._record()

    def act(self) -> None:
        now = self._scene.now
        self.landings.update()
        self.choice.act()
        self.passengers.settle()
        for car in self.cars:
            car.advance(now)
        answer_calls(self.cars, self.landings, self.passengers, now)
        self._record()

    def finish(self, outcome: Outcome) -> Outcome:
        trips = np.array([astuple(trip) for car in self.cars for trip in car.trips], TRIP)
        log = LiftLog(
            trips[np.argsort(trips["pickup_time"], kind="stable")],
            np.array(self._times),
            np.array(self._positions, CAR),
            self.landings.smoke_times(),
        )
        rows = {number: row for row, number in enumerate(self._scene.world.people["number"].tolist())}
        return replace(
            self._stages.added_to(outcome),
            lifts=log,
            stragglers=tuple(self._explained(each, rows[each.person]) for each in outcome.stragglers),
            warnings=(*outcome.warnings, *self.landings.smoke_warnings()),
        )

    def _record(self) -> None:
        self._stages.note(self.passengers.stage)
        self._times.append(self._scene.now)
        self._positions.append([(car.height, len(car.riders), car.is_open) for car in self.cars])

    def _explained(self, straggler: Straggler, row: int) -> Straggler:
        stage, person = self.passengers.stage[row], self._scene.world.people[row]
        lift = self.landings.lifts[self.landings.doors[self.passengers.door[row]].lift]
        if stage == Stage.IN_A_LIFT and person.passage >= 0 and not person.was_blocked:
            return Straggler(straggler.person, "in_lift", f"is riding in lift '{lift.id}'")
        if stage == Stage.WAITING_FOR_A_LIFT:
            return Straggler(straggler.person, "awaits_lift", f"is waiting for lift '{lift.bank or lift.id}'")
        if stage == Stage.GOING_TO_A_LIFT:
            return Straggler(
                straggler.person, "awaits_lift", f"is on the way to lift '{lift.bank or lift.id}'"
            )
        if straggler.reason == "no_way_out" and self.choice.has_pickup[person.level]:
            if not person.has_started:
                return Straggler(straggler.person, "not_started", "has not set off yet")
            return replace(straggler, explanation=f"{straggler.explanation}, and no lift can take them")
        if straggler.reason == "unreachable_goal" and self.choice.has_pickup[person.level]:
            rule = "whoever has a behaviour or a vehicle takes a lift only by a goal"
            return replace(straggler, explanation=f"{straggler.explanation}; {rule}")
        return straggler
