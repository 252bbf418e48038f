"""Zero-phase filters whose response changes with time."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kirihari.compiled import kernel


@cache
def _window(hop: int) -> np.ndarray:
    return (np.sin(np.pi * np.arange(2 * hop) / (2 * hop)) ** 2).astype(np.float32)


class VaryingFilter:
    """Filters overlapping stretches of about 20 ms, each with a response of its own."""

    def __init__(self, sample_rate: int) -> None:
        self.size = 2 ** int(np.ceil(np.log2(sample_rate * 0.02)))
        self.hop = 3 * self.size // 8  # the last quarter is room for the response to ring in
        self.hz = np.fft.rfftfreq(self.size, 1 / sample_rate)

    def centres(self, sample_count: int) -> np.ndarray:
        """The samples at which `apply` needs a response."""
        return np.arange(-(-sample_count // self.hop) + 1) * self.hop

    def apply(self, samples: np.ndarray, log_gain: np.ndarray) -> np.ndarray:
        """`log_gain` is (centres, hz), in nepers. Stretches whose gain is flat zero are copied."""
        hop, spare, count = self.hop, self.size // 8, len(log_gain)
        active = np.flatnonzero(np.abs(log_gain).max(1) > 0.005)
        padded = np.zeros((count + 1) * hop + 2 * spare, np.float32)
        padded[spare + hop : spare + hop + len(samples)] = samples
        frames = np.zeros((len(active), self.size), np.float32)
        stretches = sliding_window_view(padded[spare:], 2 * hop)[active * hop]
        frames[:, spare:-spare] = stretches * _window(hop)
        change = np.fft.irfft(np.fft.rfft(frames) * np.expm1(log_gain[active], dtype=np.float32))
        for frame, number in zip(change, active.tolist(), strict=True):
            padded[number * hop : number * hop + self.size] += frame
        return padded[spare + hop : spare + hop + len(samples)]


@kernel
def add_fading_filter(
    out: np.ndarray, samples: np.ndarray, taps: np.ndarray, whole: float, gone: float
) -> None:
    """Add the samples through a short symmetric filter, fading from sample `whole` to `gone`.

    Beyond `whole` the filter stays at full strength.
    """
    half = len(taps) // 2
    first, end = (int(gone), len(samples)) if gone < whole else (0, int(gone))
    first, end = max(first, half), min(end, len(samples) - half)
    filtered = np.zeros(max(end - first, 0), np.float32)
    for tap in range(len(taps)):  # this way round, the inner loop runs eight samples at a time
        weight, source = taps[tap], samples[first - half + tap :]
        for n in range(len(filtered)):
            filtered[n] += weight * source[n]
    for n in range(len(filtered)):
        out[first + n] += filtered[n] * min(max((first + n - gone) / (whole - gone), 0.0), 1.0)
