"""How much sooner a chosen script covers the diphones than random sentences do.

python -m benchmarks.script [--large]
"""

import argparse
import os
import random
import re
import time
from collections.abc import Iterable, Sequence
from itertools import accumulate
from pathlib import Path

from kirihari.corpus.layouts.rows import Row
from kirihari.corpus.pool import Candidate, Pool, analyse, read_rows
from kirihari.corpus.script import choose
from kirihari.text import get_language
from kirihari.text.coverage import Kind

_BUDGET_S = 30 * 60
_DRAWS = 10
_LARGE_SENTENCES = 100_000


def _growth(pool: Pool, script: Iterable[Candidate]) -> list[tuple[float, int]]:
    """Seconds spoken and diphones covered, after each sentence."""
    diphones = {number for item, number in pool.items.items() if item.kind == Kind.DIPHONE}
    seen: set[int] = set()
    sentences = list(script)
    growth = []
    for candidate, seconds in zip(
        sentences, accumulate(c.duration_s for c in sentences), strict=True
    ):
        seen |= diphones.intersection(candidate.items.tolist())
        growth.append((seconds, len(seen)))
    return growth


def against_random(pool: Pool) -> None:
    covered = []
    for seed in range(_DRAWS):
        shuffled = random.Random(seed).sample(pool.candidates, len(pool.candidates))
        covered.append(max(n for seconds, n in _growth(pool, shuffled) if seconds <= _BUDGET_S))
    ours = _growth(pool, choose(pool, _BUDGET_S))
    total = _growth(pool, pool.candidates)[-1][1]
    print(f"{len(pool.candidates)} sentences with {total} diphones")
    print(f"30 random minutes: {min(covered)} to {max(covered)} diphones in {_DRAWS} draws")
    reached_s = next((seconds for seconds, n in ours if n >= max(covered)), float("inf"))
    print(f"Chosen: the best of those in {reached_s / 60:.1f} minutes, {ours[-1][1]} in 30")


def large_pool(rows: Sequence[Row]) -> None:
    """Distinct sentences, each the start of one real sentence and the end of another."""
    halves = [re.split("(?<=、)", row.text, maxsplit=1) for row in rows if "、" in row.text]
    draw, texts = random.Random(0), dict[str, None]()
    while len(texts) < _LARGE_SENTENCES:
        texts[draw.choice(halves)[0] + draw.choice(halves)[1]] = None
    start = time.process_time()
    pool = analyse((Row("", text, 0) for text in texts), get_language("ja"))
    read = time.process_time()
    choose(pool, _BUDGET_S)
    print(f"{len(texts)} sentences, CPU time: {read - start:.0f} s to read, ", end="")
    print(f"{time.process_time() - read:.0f} s to choose")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="time a pool of 100,000 instead")
    language, texts = get_language("ja"), Path(os.environ["KIRIHARI_DATA"]) / "texts"
    names = ("rohan4600.txt", "jsut-readings.tsv")
    rows = [row for name in names for row in read_rows(texts / name, language)]
    if parser.parse_args().large:
        large_pool(rows)
    else:
        against_random(analyse(rows, language))


if __name__ == "__main__":
    main()
