"""A scene as a simulation of JuPedSim's, and its timed run."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import shapely

from validation.benchmarks.scenes import Rectangle, Scene

PEER_STEP = 0.01  # s, JuPedSim's default

_APRON = 4.0  # m of floor beyond an exit, since a wall just behind it would keep people away


def _beyond(line: Rectangle, ior: int) -> Rectangle:
    edges = list(line)
    edges[2 * (abs(ior) - 1) + (ior > 0)] += _APRON if ior > 0 else -_APRON
    return edges[0], edges[1], edges[2], edges[3]


def build_peer(
    scene: Scene, model: Any, agent: Callable[..., Any], *, seed: int = 1, spacing: float = 0.45
) -> Any:
    """`agent` makes the parameters of one person from their place and way."""
    import jupedsim

    def box(x0: float, x1: float, y0: float, y1: float) -> shapely.Polygon:
        return shapely.box(x0, y0, x1, y1)

    floor = box(0, scene.size[0], 0, scene.size[1]).difference(
        shapely.union_all([box(*b) for b in scene.blocks])
    )
    areas = [box(*_beyond(line, ior)) for line, ior in scene.exits]
    peer = jupedsim.Simulation(model=model, geometry=shapely.union_all([floor, *areas]), dt=PEER_STEP)
    stages = [peer.add_exit_stage(area) for area in areas]
    journeys = [peer.add_journey(jupedsim.JourneyDescription([stage])) for stage in stages]
    for crowd in scene.crowds:
        for place in jupedsim.distribute_by_number(
            polygon=box(*crowd.area),
            number_of_agents=crowd.count,
            distance_to_agents=spacing,
            distance_to_polygon=0.2,
            seed=seed,
        ):
            way = min(crowd.exits, key=lambda number: areas[number].distance(shapely.Point(place)))
            peer.add_agent(agent(journey_id=journeys[way], stage_id=stages[way], position=place))
    return peer


@dataclass
class PeerRun:
    simulation: Any
    timer: Callable[[], float] = time.process_time  # the one that evac is timed with
    person_seconds: float = 0.0
    spent: float = 0.0  # s
    exit_times: list[float] = field(default_factory=list)

    @property
    def rate(self) -> float:
        return self.person_seconds / self.spent

    def advance(self, until: float) -> None:
        """What was done counts even if JuPedSim stops with an error."""
        peer, started = self.simulation, self.timer()
        try:
            while (inside := peer.agent_count()) and peer.elapsed_time() < until:
                peer.iterate()
                self.person_seconds += inside * PEER_STEP
                self.exit_times += [peer.elapsed_time()] * (inside - peer.agent_count())
        finally:
            self.spent += self.timer() - started
