"""Dynamic programming over candidate units, whole or with short latency."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from kirihari.compiled import kernel


class Scorer(Protocol):
    """What a synthesis method tells the search. A step is one half-phone of the sentence."""

    def __len__(self) -> int: ...

    def candidates(self, step: int, successors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rows of the index and their finite target costs; never none.

        `successors` are the rows that continue the best paths so far in their own recordings.
        """

    def joins(self, step: int, lefts: np.ndarray, rights: np.ndarray) -> np.ndarray:
        """(lefts, rights) the cost of a cut before this step. Natural neighbours pay nothing."""

    def lone_penalty(self, step: int) -> float:
        """The extra cost of a cut before this step when there was one before the last step too."""


@dataclass(frozen=True)
class Search:
    beam: int = 40  # paths kept at each step
    # With a latency, a step's unit is fixed once the search is at most twice this far past it.
    latency_steps: int | None = None


def search(scorer: Scorer, units: np.ndarray, settings: Search) -> Iterator[int]:
    """The chosen row for each step, in order, each as soon as it is settled."""
    rows, score = scorer.candidates(0, np.zeros(0, np.int64))
    cut = np.zeros(len(rows), bool)
    history = [(rows, np.zeros(len(rows), np.int64))]
    for step in range(1, len(scorer)):
        following = _successors(units, rows)
        candidates, costs = scorer.candidates(step, following[following >= 0])
        joins = scorer.joins(step, rows, candidates)
        lone = scorer.lone_penalty(step) * cut
        rows, score, cut, back = _advance(
            following, score, lone, candidates, costs, joins, settings.beam
        )
        history.append((rows, back))
        if settings.latency_steps and len(history) >= 2 * settings.latency_steps:
            paths = _trace(history, np.arange(len(rows)))
            settled = len(history) - settings.latency_steps
            yield from (int(history[k][0][paths[k][0]]) for k in range(settled))
            agree = paths[settled - 1] == paths[settled - 1][0]
            rows, score, cut = rows[agree], score[agree], cut[agree]
            history = [*history[settled:-1], (rows, back[agree])]
    best = _trace(history, score.argmin(keepdims=True))
    yield from (int(own[place[0]]) for (own, _), place in zip(history, best, strict=True))


def _trace(history: list[tuple[np.ndarray, np.ndarray]], ends: np.ndarray) -> list[np.ndarray]:
    """For each step, the place of each of the paths that end at `ends`."""
    places = [ends]
    for _, back in history[:0:-1]:
        places.append(back[places[-1]])
    return places[::-1]


@kernel
def _successors(units: np.ndarray, rows: np.ndarray) -> np.ndarray:
    following = np.empty(len(rows), np.int64)
    for place, row in enumerate(rows):
        following[place] = units[row]["next"] if units[row]["next"] < len(units) else -1
    return following


@kernel
def _advance(
    following: np.ndarray,
    score: np.ndarray,
    lone: np.ndarray,
    candidates: np.ndarray,
    costs: np.ndarray,
    joins: np.ndarray,
    beam: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Extend the paths by one step, and keep the best, best first.

    A candidate ends up to two paths, one that reached it by a cut and one that did not, because
    only the first can go on to leave a lone half-phone.
    """
    count = len(candidates)
    total = np.full(2 * count, np.inf)
    back = np.zeros(2 * count, np.int64)
    for path in range(len(score)):
        for place in range(count):
            if following[path] == candidates[place]:
                slot, way = place, score[path] + costs[place]
            else:
                slot = count + place
                way = score[path] + costs[place] + joins[path, place] + lone[path]
            if way < total[slot]:
                total[slot], back[slot] = way, path
    for place in range(count):
        if total[count + place] >= total[place]:
            total[count + place] = np.inf
    kept = np.argsort(total, kind="mergesort")[: max(1, min(beam, (total < np.inf).sum()))]
    return candidates[kept % count], total[kept], kept >= count, back[kept]
