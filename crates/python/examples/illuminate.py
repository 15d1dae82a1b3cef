"""Uses pyribs to find dungeons with every mix of floor and water, each with as long a route as it can.

A solution is the logarithm of a factor on the shares of floor and of water: python illuminate.py dungeon.txt
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from ribs.archives import GridArchive
from ribs.emitters import GaussianEmitter
from ribs.schedulers import Scheduler

import wavesmith


def dungeon(solution: NDArray[np.float64]) -> wavesmith.Level:
    share = dict(zip(".~", np.exp(solution.clip(-3, 3)), strict=True))
    return wavesmith.generate(
        sys.argv[1], seed=1, size=24, symmetry=8, resemble=0.2, share=share, walkable="."
    )


archive = GridArchive(solution_dim=2, dims=[6, 6], ranges=[(0, 0.8), (0, 0.2)], seed=1)
scheduler = Scheduler(archive, [GaussianEmitter(archive, sigma=1.0, x0=[0, 0], batch_size=12, seed=1)])
for _ in range(10):
    scores = [wavesmith.score(dungeon(solution), "share .", "share ~") for solution in scheduler.ask()]
    table = np.array([[score["longest_path"], score["share ."], score["share ~"]] for score in scores])
    scheduler.tell(table[:, 0], table[:, 1:])

Path("elites").mkdir(exist_ok=True)
for elite in archive:
    dungeon(elite["solution"]).save(f"elites/{elite['index']}.png")
print(f"{len(archive)} kinds of dungeon are in the folder elites")
