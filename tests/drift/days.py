"""Made-up corpora whose true differences are known."""

import numpy as np

from kirihari.drift import measures
from kirihari.drift.analysis import analyse
from kirihari.drift.grouping import Labels
from kirihari.drift.summary import Offsets


def scatter(count, seed=0):
    """As much as the sentences of one real day scatter."""
    sigma = np.full(measures.COLUMNS, 1.0)
    sigma[measures.F0], sigma[measures.RATE], sigma[measures.MFCC] = 0.5, 3.0, 0.25
    return np.random.default_rng(seed).normal(0, sigma, (count, measures.COLUMNS))


def drift_of(values, sample_rate=48000, equalise=True, **labels):
    count = len(values)
    ids = [f"u{number:06}" for number in range(count)]
    blank = dict.fromkeys(("batch", "date", "genre"), [""] * count)
    given = blank | {"audio": ids, "text": ids, "source_start_s": [0.0] * count} | labels
    offsets = Offsets(np.array(ids), values, np.full(count, 50))
    return analyse(offsets, Labels(**given), sample_rate, equalise)


def repeated(names, each):
    return np.repeat(list(names), each).tolist()
