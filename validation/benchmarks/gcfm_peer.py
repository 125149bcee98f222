"""Our GCFM beside JuPedSim's, with the same parameters: speed, and the flow through a bottleneck."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from evac.readers.fds import scenario_from_records
from evac.scenario import Distribution, Ellipse, GcfmParameters, Scenario
from fdsio.deck import parse_deck
from validation.benchmarks.peer import PeerRun, build_peer
from validation.benchmarks.scenes import SCENES, Crowd, Scene
from validation.measures import steady_flow

SPEED, TAU = 1.34, 0.5  # m/s, s; everybody's
# JuPedSim's program eases the force between gaps of 0.4 and 0.6 m, and has no parameter for the place.
AS_PEER = GcfmParameters(contact_gap=0.4, ramp_ped=0.2)
TIMED = 3.0  # s of IMO 9; JuPedSim needs several CPU seconds for each
WIDTHS = (1.0, 2.0, 3.0)  # m
_LONGEST = 90.0  # s


def bottleneck(width: float) -> Scene:
    """It is 1 m long."""
    posts = ((7, 8, 0, 3.5 - width / 2), (7, 8, 3.5 + width / 2, 7))
    return Scene((11, 7), posts, (((11, 11, 0, 7), 1),), (Crowd(40, (0.5, 6, 0.5, 6.5), (0,)),), _LONGEST)


class Run(NamedTuple):
    rate: float  # person-seconds per CPU second
    exit_times: np.ndarray  # NaN for those still inside
    failure: str = ""


def our_scenario(scene: Scene, duration: float, rules: GcfmParameters) -> Scenario:
    read = scenario_from_records(parse_deck(scene.deck(duration)))
    alike = {"speed": Distribution(mean=SPEED), "relaxation_time": Distribution(mean=TAU)}
    people = tuple(replace(each, ellipse=Ellipse(), **alike) for each in read.person_types)  # type: ignore[arg-type]
    return replace(read, model="gcfm", person_types=people, model_parameters=(rules,))


def run_ours(scene: Scene, duration: float, seed: int, rules: GcfmParameters) -> Run:
    from evac.results.options import RunOptions
    from evac.results.ready import set_up

    case = set_up(our_scenario(scene, duration, rules), RunOptions(trajectories=False, use_cache=False))
    case.load_kernels()
    started = time.process_time()
    outcome = case.simulate(seed)
    return Run(outcome.agent_seconds / (time.process_time() - started), outcome.people["exit_time"])


def run_peer(scene: Scene, duration: float, seed: int) -> Run:
    import jupedsim

    rules = GcfmParameters()
    model = jupedsim.GeneralizedCentrifugalForceModel(
        strength_neighbor_repulsion=rules.nu_ped,
        strength_geometry_repulsion=rules.nu_wall,
        max_neighbor_interaction_distance=rules.cutoff_ped,
        max_geometry_interaction_distance=rules.cutoff_wall,
        max_neighbor_interpolation_distance=rules.ramp_ped,
        max_geometry_interpolation_distance=rules.ramp_wall,
        max_neighbor_repulsion_force=rules.max_force_ped,
        max_geometry_repulsion_force=rules.max_force_wall,
    )

    def agent(**place: Any) -> Any:
        body = {"a_v": rules.a_tau, "a_min": rules.a_min, "b_min": rules.b_min, "b_max": rules.b_max}
        return jupedsim.GeneralizedCentrifugalForceModelAgentParameters(
            desired_speed=SPEED, tau=TAU, **body, **place
        )

    peer = build_peer(scene, model, agent, seed=seed, spacing=2 * rules.b_max + 0.01)
    people, run, failure = peer.agent_count(), PeerRun(peer), ""
    try:
        run.advance(duration)
    except RuntimeError as error:  # such as somebody pushed through a wall
        failure = f"JuPedSim stopped at {peer.elapsed_time():.1f} s: {error}"
    return Run(run.rate, np.array(run.exit_times + [math.nan] * (people - len(run.exit_times))), failure)


def _flow(run: Run) -> str:
    inside = np.isnan(run.exit_times).sum()
    return f"{inside} stay" if inside else f"{steady_flow(run.exit_times):.2f}"


def report_gcfm_peer() -> None:
    runners: dict[str, Callable[[Scene, float, int], Run]] = {
        "JuPedSim": run_peer,
        "evac, JuPedSim's ramp": partial(run_ours, rules=AS_PEER),
        "evac, defaults": partial(run_ours, rules=GcfmParameters()),
    }
    print(
        f"GCFM with the same constants. Person-seconds per CPU second in the first {TIMED:g} s of IMO 9, and"
    )
    print(f"the flow in 1/s of 40 people through a bottleneck, or how many stay after {_LONGEST:g} s.\n")
    print(f"{'':24}{'speed':>8}{'ratio':>7}" + "".join(f"{width:8g} m" for width in WIDTHS))
    peer_rate = math.nan
    for name, run in runners.items():
        timed, flows = (
            run(SCENES["IMO 9"], TIMED, 1),
            [run(bottleneck(width), _LONGEST, 1) for width in WIDTHS],
        )
        peer_rate = timed.rate if run is run_peer else peer_rate
        shown = "".join(f"{_flow(each):>10}" for each in flows)
        print(f"{name:24}{timed.rate:8,.0f}{timed.rate / peer_rate:7.0f}{shown}", flush=True)
        for each in (timed, *flows):
            if each.failure:
                print(f"  {each.failure}")


if __name__ == "__main__":
    report_gcfm_peer()
