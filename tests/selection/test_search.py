from itertools import product

import numpy as np
import pytest

from kirihari.selection.search import Search, search
from kirihari.voice.units import UNIT

WIDTH = 4


class RandomLattice:
    """Row `step * WIDTH + k` is candidate k of a step. Some rows continue into the next step."""

    def __init__(self, steps, seed):
        rng = np.random.default_rng(seed)
        self.target = rng.random(steps * WIDTH)
        self.join = rng.random((steps * WIDTH, steps * WIDTH))
        self.units = np.zeros(steps * WIDTH, UNIT)
        continues = rng.random(steps * WIDTH) < 0.5
        self.units["next"] = np.where(continues, np.arange(steps * WIDTH) + WIDTH, -1)
        self.reached = 0

    def __len__(self):
        return len(self.target) // WIDTH

    def candidates(self, step, successors):
        self.reached = step
        rows = np.arange(WIDTH) + step * WIDTH
        return rows, self.target[rows]

    def joins(self, step, lefts, rights):
        return np.ascontiguousarray(self.join[np.ix_(lefts, rights)])

    def lone_penalty(self, step):
        return 0.7

    def cost(self, rows):
        rows = np.array(rows)
        cut = self.units["next"][rows[:-1]] != rows[1:]
        lone = (cut[:-1] & cut[1:]).sum()
        return self.target[rows].sum() + self.join[rows[:-1], rows[1:]] @ cut + 0.7 * lone


@pytest.mark.parametrize("seed", range(8))
def test_finds_the_path_that_brute_force_does(seed):
    lattice = RandomLattice(5, seed)
    paths = product(*np.arange(5 * WIDTH).reshape(5, WIDTH))
    assert tuple(search(lattice, lattice.units, Search())) == min(paths, key=lattice.cost)


def test_short_latency_emits_early_and_loses_little():
    lattice = RandomLattice(200, 0)
    rows = []
    for row in search(lattice, lattice.units, Search(latency_steps=5)):
        assert lattice.reached - len(rows) < 10
        rows.append(row)
    assert [row // WIDTH for row in rows] == list(range(200))
    best = lattice.cost(list(search(lattice, lattice.units, Search())))
    assert best - 1e-9 <= lattice.cost(rows) < 1.03 * best
