"""Person-seconds simulated per second: evac beside JuPedSim, then evac alone. Run by `make bench`.

Every case runs in a process of its own, so that the peak memory is its own.
"""

import resource
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from evac.choices import DEFAULT_MODEL, MODELS
from validation.benchmarks.peer import PeerRun, build_peer
from validation.benchmarks.scenes import SCENES, Scene, hall

ROOT = Path(__file__).resolve().parents[2]
ARENAS = ROOT.parent / "shared/decks/own"
_WHOLE_TEST = 300.0  # s, in which IMO 9 empties
_TURNS = 8  # parts of JuPedSim's run; before each comes a whole run of ours


def time_evac(deck: Path, threads: int = 1) -> dict[str, float]:
    import evac

    result = evac.run(evac.load(deck), seed=1, threads=threads)
    with tempfile.TemporaryDirectory() as out:
        result.write(out)
    summary = result.summary
    rate = summary["agent_seconds"] / summary["timing"]["simulate"]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    return {"people": summary["agents"], "rate": rate, "memory": memory, **summary["timing"]}


def time_stages(deck: Path) -> Counter[str]:
    """With Python calling each stage."""
    import evac
    from evac.movement.social_force.model import SocialForce
    from evac.simulation import step, threads

    spent: Counter[str] = Counter()

    def timed(model: Any, world: Any, stage: step.Stage, level: int) -> float:
        started = time.perf_counter_ns()
        value = perform(model, world, stage.value, level)
        spent[stage.name.lower().replace("_", " ")] += time.perf_counter_ns() - started
        return value

    scenario = evac.load(deck)
    evac.run(scenario, seed=1, t_end=0.1)
    (build,) = step.performer(SocialForce).overloads.values()
    perform = build.entry_point  # spares numba's look at the arguments, which would swamp the small stages
    run = threads.Crew.run
    threads.Crew.run = lambda crew, world, stage: (
        step.advance(crew._model, world, timed) if stage == step.Stage.ADVANCE else run(crew, world, stage)
    )
    evac.run(scenario, seed=1)
    return spent


def time_beside_peer(scene: Scene, deck: Path, models: tuple[str, ...]) -> dict[str, float]:
    """The rate of each model and of "peer". They take turns, since a shared machine's pace drifts."""
    import jupedsim

    import evac

    agent = partial(jupedsim.CollisionFreeSpeedModelAgentParameters, desired_speed=1.3)
    peer = PeerRun(build_peer(scene, jupedsim.CollisionFreeSpeedModel(), agent), time.perf_counter)
    scenario = evac.load(deck)
    work, spent = (dict.fromkeys(models, 0.0) for _ in range(2))
    for turn in range(1, _TURNS + 1):
        for model in models:
            summary = evac.run(scenario, seed=turn, model=model).summary
            work[model] += summary["agent_seconds"]
            spent[model] += summary["timing"]["simulate"]
        peer.advance(scene.duration * turn / _TURNS)
    return {"peer": peer.rate} | {model: work[model] / spent[model] for model in models}


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1) as process:
        return process.submit(function, *arguments).result()


def report_alone(name: str, deck: Path, threads: int = 1) -> None:
    row = "{name:22}{people:8,}{threads:8}{rate:11,.0f}{setup:8.1f}{simulate:10.1f}{write:7.1f}{memory:7.0f}"
    print(row.format(name=name, threads=threads, **apart(time_evac, deck, threads)), flush=True)


def main(folder: Path) -> None:
    def deck_of(scene: Scene, duration: float) -> Path:
        (folder / "scene.fds").write_text(scene.deck(duration))
        return folder / "scene.fds"

    apart(time_evac, ROOT / "examples/room/room.fds")  # compiles, if need be
    print("Person-seconds per second, one thread. JuPedSim runs its collision-free speed model, which is")
    print("not evac's model: the ratio compares the cost of an answer, not of the same arithmetic.\n")
    print(f"{'':14}{'until, s':>9}  {'model':12}{'evac':>9}{'JuPedSim':>10}{'ratio':>7}")
    whole = ("IMO 9", replace(SCENES["IMO 9"], duration=_WHOLE_TEST), MODELS)
    for name, scene, models in (whole, *((name, scene, (DEFAULT_MODEL,)) for name, scene in SCENES.items())):
        rates = apart(time_beside_peer, scene, deck_of(scene, scene.duration), models)
        for model in models:
            figures = f"{rates[model]:9,.0f}{rates['peer']:10,.0f}{rates[model] / rates['peer']:7.0f}"
            print(f"{name:14}{scene.duration:9g}  {model:12}{figures}", flush=True)

    stages = apart(time_stages, deck_of(SCENES["IMO 9"], _WHOLE_TEST))
    print(
        "\nIMO 9 by stage: "
        + ", ".join(f"{name} {ns / stages.total():.0%}" for name, ns in stages.most_common())
    )

    print(
        f"\n{'':22}{'people':>8}{'threads':>8}{'rate':>11}{'set-up':>8}{'simulate':>10}{'write':>7}{'MB':>7}"
    )
    report_alone("IMO 9, until empty", deck_of(SCENES["IMO 9"], _WHOLE_TEST))
    report_alone("Ward in smoke", ROOT / "examples/ward/ward.fds")
    report_alone("Three storeys", ROOT / "examples/three_storeys/three_storeys.fds")
    report_alone("Tower with lifts", ROOT / "examples/tower/tower.fds")
    for people in (300, 3000, 30000):
        report_alone("Hall, 10 s", deck_of(hall(people), 10))
    for name, threads in (("arena_10k", 1), ("arena_10k", 2), ("arena_100k", 2)):
        if (ARENAS / f"{name}.fds").exists():
            report_alone(name, ARENAS / f"{name}.fds", threads)
        else:
            print(f"{name:22}skipped: it is not in ../shared/decks/own")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
