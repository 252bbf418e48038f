"""The weights of the sub-costs. Their defaults are data, in `weights.json`."""

import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from kirihari.errors import ConfigError

# In the order in which the kernels in `costs` return them. The first three of each are the paper's.
TARGET_TERMS = (
    *("f0", "duration", "centroid"),
    *("power", "voicing", "tone", "context", "place", "doubt", "substitute"),
)
JOIN_TERMS = (
    *("f0_step", "environment", "spectral_step"),
    *("power_step", "voicing_step", "day", "join"),
)
BANS = ("banned_join", "lone_half")
_MOST = 1000.0

Weights = Mapping[str, float]


@cache
def default_weights() -> Weights:
    return json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))


def check_weights(weights: Weights) -> None:
    for name, value in weights.items():
        if name not in default_weights():
            known = ", ".join(default_weights())
            raise ConfigError(f'There is no weight "{name}". The weights are {known}.')
        if (
            not isinstance(value, int | float)
            or not math.isfinite(value)
            or not 0 <= value <= _MOST
        ):
            raise ConfigError(f'The weight "{name}" must be from 0 to {_MOST:g}, not {value!r}.')
