import numpy as np
import pytest

from kirihari.audio.faults import find_faults

RATE = 16000
NOISE = np.random.default_rng(0).normal(0, 0.1, RATE).astype(np.float32)
TIME_S = np.arange(RATE) / RATE
SWELL = np.sin(2 * np.pi * 200 * TIME_S) * np.exp(-np.abs(TIME_S - 0.5) * 8)


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        (NOISE, []),
        (NOISE / 30, []),
        (3 * SWELL, []),
        (np.sin(2 * np.pi * 50 * TIME_S) / 2, []),
        (NOISE[:100], [("empty", True)]),
        (NOISE / 1000 + 0.2, [("silent", True)]),
        (np.append(NOISE, np.nan), [("not a number", True)]),
        (np.clip(4 * SWELL, -1, 1), [("clipped", True)]),
        (np.clip(4 * SWELL, -1, 1) / 4, [("clipped", True)]),
        (np.clip(1.1 * SWELL, -1, 1), [("slightly clipped", False)]),
    ],
)
def test_faults(samples, expected):
    assert [(fault.kind, fault.rejects) for fault in find_faults(samples, RATE)] == expected


def test_the_crest_of_a_low_tone_at_a_high_rate_is_not_clipping():
    tone = 0.5 * np.sin(2 * np.pi * 100 * np.arange(96000) / 96000)
    assert find_faults(np.round(tone * 32768) / 32768, 96000) == []
