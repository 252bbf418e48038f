"""Finding the first four formants in a spectral envelope, and a filter that moves them."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kirihari.dsp.frames import ANALYSIS_RATE, bridge
from kirihari.dsp.prediction import predictor, resonances

COUNT = 4
ENVELOPE_HZ = np.linspace(0, ANALYSIS_RATE / 2, 513)
_LOWEST_HZ, _WIDEST_HZ = 180.0, 900.0
_MEDIAN_FRAMES = 5


@dataclass(frozen=True)
class Formants:
    hz: np.ndarray  # (T, COUNT), bridged where they were not found
    found: np.ndarray  # (T,)


def track_formants(
    log_envelope: np.ndarray, voiced: np.ndarray, ceiling_hz: float, poles: int
) -> Formants:
    """From (T, `ENVELOPE_HZ`) log amplitudes, by fitting `poles` resonances below the ceiling."""
    band = ENVELOPE_HZ <= ceiling_hz
    omega = np.linspace(0, np.pi, band.sum())
    emphasis = np.abs(1 - 0.97 * np.exp(-1j * omega)) ** 2
    power = np.exp(2 * log_envelope[voiced][:, band]) * emphasis
    hz, width_hz = resonances(predictor(power, 2 * poles), ceiling_hz)
    real = (hz > _LOWEST_HZ) & (hz < ceiling_hz - _LOWEST_HZ)
    sharp = real & (width_hz < _WIDEST_HZ)
    usable = np.where(sharp.sum(1, keepdims=True) >= COUNT, sharp, real)
    lowest = np.full((len(voiced), COUNT), np.inf)
    lowest[voiced] = np.sort(np.where(usable, hz, np.inf), axis=1)[:, :COUNT]
    found = np.isfinite(lowest).all(1)
    tracks = np.stack([bridge(own, found) for own in lowest.T], axis=1)
    padded = np.pad(tracks, ((_MEDIAN_FRAMES // 2,) * 2, (0, 0)), "edge")
    return Formants(np.median(sliding_window_view(padded, _MEDIAN_FRAMES, 0), axis=2), found)


def moving_gain(
    log_envelope: np.ndarray, old_hz: np.ndarray, new_hz: np.ndarray, top_hz: float, hz: np.ndarray
) -> np.ndarray:
    """In nepers at `hz`: what warps one frame's envelope so that its peaks lie at `new_hz`.

    Warping, unlike moving poles, does little harm where a formant was mistaken.
    """
    sources = np.interp(hz, [0, *new_hz, top_hz], [0, *old_hz, top_hz])
    before, after = (np.interp(own, ENVELOPE_HZ, log_envelope) for own in (hz, sources))
    return (after - before) * (hz < top_hz)
