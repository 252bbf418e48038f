"""Choose the sentences that add the most coverage for the time they take, and write them out."""

import csv
import hashlib
import heapq
from collections.abc import Collection, Mapping, Sequence
from itertools import count
from pathlib import Path

import numpy as np

from kirihari.corpus.pool import Candidate, Pool
from kirihari.files import new_file
from kirihari.text.cells import protect_cell
from kirihari.text.coverage import IMPORTANCE, Item

LONGEST_SENTENCE_S = 20.0  # longer ones are seldom read without a slip
_TARGET_BOOST = 10.0  # of an item that the target texts need, over one that only the pool has
_FREQUENCY_POWER = 0.1  # common items count for a little more than rare ones


def choose(
    pool: Pool,
    budget_s: float,
    have: Mapping[Item, int] | None = None,
    toward: Mapping[Item, int] | None = None,
) -> list[Candidate]:
    """The most useful first, so that a session which is cut short has lost the least.

    `have` counts the items already recorded, and `toward` those of the texts to be spoken. The
    nth example of an item is worth 1/n² of the first. Gains therefore only shrink, and a sentence
    needs scoring again only when it comes to the top (Minoux, "Accelerated greedy algorithms for
    maximizing submodular set functions").
    """
    weights = _weights(pool, toward or {})
    examples = np.array([(have or {}).get(item, 0) for item in pool.items], float)
    worth = weights / (examples + 1) ** 2

    def entry(number: int) -> tuple[float, int]:
        candidate = pool.candidates[number]
        return -float(worth[candidate.items].sum()) / candidate.duration_s, number

    queue = sorted(map(entry, range(len(pool.candidates))))
    chosen = []
    while queue:
        _, number = heapq.heappop(queue)
        candidate = pool.candidates[number]
        if candidate.duration_s > min(budget_s, LONGEST_SENTENCE_S):
            continue
        if queue and (current := entry(number)) > queue[0]:
            heapq.heappush(queue, current)
            continue
        chosen.append(candidate)
        budget_s -= candidate.duration_s
        examples[candidate.items] += 1
        worth[candidate.items] = weights[candidate.items] / (examples[candidate.items] + 1) ** 2
    return chosen


def _weights(pool: Pool, toward: Mapping[Item, int]) -> np.ndarray:
    in_pool = pool.count(pool.candidates)
    return np.array(
        [
            IMPORTANCE[item.kind]
            * in_pool[item] ** _FREQUENCY_POWER
            * (1 + _TARGET_BOOST * np.log2(1 + toward.get(item, 0)))
            for item in pool.items
        ]
    )


def write_script(path: Path, chosen: Sequence[Candidate], taken_ids: Collection[str] = ()) -> None:
    """A table of id, text and reading, which is also the transcript of its recordings."""
    prefix = _prefix(chosen, taken_ids)
    with new_file(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(
            file, delimiter="," if path.suffix.lower() == ".csv" else "\t", lineterminator="\n"
        )
        table.writerow(("id", "text", "reading"))
        for number, candidate in enumerate(chosen, 1):
            cells = map(protect_cell, (candidate.text, candidate.reading))
            table.writerow((f"{prefix}{number:04d}", *cells))


def _prefix(chosen: Sequence[Candidate], taken_ids: Collection[str]) -> str:
    """From the content, so that ids also differ from those of recordings that no voice holds."""
    content = "\n".join(candidate.text for candidate in chosen)
    digests = (hashlib.sha256(f"{salt}{content}".encode()).hexdigest() for salt in count())
    prefixes = (f"s{digest[:4]}_" for digest in digests)
    return next(p for p in prefixes if not any(name.lower().startswith(p) for name in taken_ids))
