"""Setting up a floor of 1,000 by 1,000 cells with 50 exits: from the deck to its fields, and their cache."""

import tempfile
import time
from pathlib import Path

import numpy as np

import evac
from evac.simulation.setup import prepare
from validation.benchmarks.scenes import Crowd, Scene

SIDE = 250  # m


def large_floor(blocks: int) -> Scene:
    """Blocks at random make the parts of the floor differ, so that none is solved for another."""
    chance = np.random.default_rng(1)
    corners, sizes = chance.uniform(5, SIDE - 5, (blocks, 2)), chance.uniform(0.3, 2, (blocks, 2))
    solids = tuple((x, x + dx, y, y + dy) for x, y, dx, dy in np.hstack([corners, sizes]).round(2).tolist())
    exits = tuple(((x, x, y, y + 2), way) for y in range(4, SIDE, 10) for x, way in ((0, -1), (SIDE, 1)))
    return Scene((SIDE, SIDE), solids, exits, (Crowd(1, (1, 4, 1, 4), (0,)),), 1)


def report(blocks: int, folder: Path) -> None:
    deck = folder / "floor.fds"
    deck.write_text(large_floor(blocks).deck(1))
    started = time.process_time()
    prepared = prepare(evac.load(deck), out=folder)
    solved = time.process_time()
    prepared.store_caches(folder)
    del prepared
    stored = time.process_time()
    prepare(evac.load(deck), out=folder)
    print(f"{blocks:7,}{solved - started:8.1f}{stored - solved:13.1f}{time.process_time() - stored:12.1f}")


if __name__ == "__main__":
    print("A floor of 1,000 by 1,000 cells with 50 exits, in CPU seconds.\n")
    print(f"{'blocks':>7}{'set-up':>8}{'write cache':>13}{'from cache':>12}")
    for count in (0, 3000):
        with tempfile.TemporaryDirectory() as scratch:
            report(count, Path(scratch))
