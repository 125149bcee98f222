"""The goal of riding a lift."""

import numpy as np

from evac.scenario import Diagnostic, UseLift
from evac.scenario.lifts import banks_of
from evac.simulation.directors.goals.agenda import Mask, Rows
from evac.simulation.directors.goals.handler import Errands, Handler, Verdict
from evac.simulation.directors.lifts.passengers import Stage
from evac.state.person import Status

_RETRY = 2.0  # s


class RideLift(Handler[UseLift]):
    """Whoever finds no lift that will take them goes on to their next goal, if they can get out on foot."""

    def __init__(self, errands: Errands, goal: UseLift, step: int) -> None:
        super().__init__(errands, goal, step)
        banks = list(banks_of(self.scene.scenario.building.lifts).items())
        self._banks = [
            index
            for index, (name, cars) in enumerate(banks)
            if not goal.lifts or {name, *(car.id for car in cars)} & {*goal.lifts}
        ]
        self.lifts = [car for index in self._banks for car in banks[index][1]]
        self._next_try = np.zeros(len(errands.people))
        self._found_none = np.zeros(len(errands.people), bool)  # at their last try
        self._has_warned = False

    def begin(self, rows: Rows) -> None:
        self.travel.stop(rows)
        self.scene.lifts.passengers.has_ridden[rows], self._next_try[rows] = False, self.scene.now
        self._found_none[rows] = False

    def pursue(self, rows: Rows) -> Mask:
        scene, passengers = self.scene, self.scene.lifts.passengers
        is_done = passengers.has_ridden[rows]
        is_idle = ~is_done & (passengers.stage[rows] == Stage.NOT_USING_A_LIFT)
        scene.navigator.halt(rows[is_idle])
        tries = is_idle & (self._next_try[rows] <= scene.now + 1e-6)
        tries &= self.errands.people["status"][rows] == Status.ON_FOOT
        if tries.any():
            self._next_try[rows[tries]] = scene.now + _RETRY
            is_done[tries] = self._is_already_there(rows[tries])
            tries &= ~is_done
            self._found_none[rows[tries]] = ~scene.lifts.choice.send_to_lifts(rows[tries], self._banks)
            tries &= self._found_none[rows]
        if tries.any():
            ways_out = self.travel.distances(rows[tries], lambda body: scene.navigator.to_exits(body=body))
            is_done[tries] = np.isfinite(ways_out)
            self._warn_if(bool(is_done[tries].any()))
        return np.asarray(is_done)

    def is_hopeless(self, row: int) -> bool:
        return bool(self._found_none[row])

    def explain(self, row: int) -> Verdict | None:
        if self.scene.lifts.passengers.stage[row] != Stage.NOT_USING_A_LIFT:
            return None
        return "no_lift", "is to use a lift, but can reach none that is in service and has room"

    def _is_already_there(self, rows: Rows) -> Mask:
        """On a discharge floor at which none of these lifts picks up."""
        links = self.scene.prepared.links
        pickups = {each.floor for lift in self.lifts for each in lift.landings if each is not lift.discharge}
        ends = {lift.discharge_floor for lift in self.lifts} - pickups
        return np.isin(self.errands.people["level"][rows], [links.level_of(end, self.goal) for end in ends])

    def _warn_if(self, has_happened: bool) -> None:
        if has_happened and not self._has_warned:
            message = "People who were to use a lift found none that would take them, and went on without."
            hint = "It was out of service, out of reach, too small, or kept away by smoke."
            self.scene.warnings.append(Diagnostic(message, self.goal.origin, hint))
            self._has_warned = True
