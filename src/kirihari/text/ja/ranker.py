"""Log-linear choice among candidates, each described by a list of named features."""

import gzip
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from itertools import repeat
from pathlib import Path

Features = list[str]
Weights = Mapping[str, float]
MODEL_PATH = Path(__file__).with_name("model.json.gz")


@dataclass(frozen=True)
class Model:
    """The weights of each decision, from `python -m training.japanese`."""

    reading: Weights
    boundary: Weights
    nucleus: Weights
    link: Weights
    pause: Weights


@cache
def shipped_model() -> Model:
    stored = json.loads(gzip.decompress(MODEL_PATH.read_bytes()))
    return Model(*(stored[field.name] for field in fields(Model)))


def score(weights: Weights, features: Features) -> float:
    return sum(map(weights.get, features, repeat(0.0)))


def best(weights: Weights, candidates: Sequence[Features]) -> int:
    """The number of the likeliest candidate; the first of equals."""
    scores = [score(weights, features) for features in candidates]
    return scores.index(max(scores))


def logistic(log_odds: float) -> float:
    return 0.5 * (1 + math.tanh(log_odds / 2))
