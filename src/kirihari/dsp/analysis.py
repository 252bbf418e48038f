"""From samples to `Features`."""

import numpy as np
import soxr

from kirihari.dsp import spectrum
from kirihari.dsp.features import Features
from kirihari.dsp.frames import ANALYSIS_RATE, FRAME_S
from kirihari.dsp.pitch import PitchRange, track_f0

# Hum and reverberation are periodic too: nothing this far below the speech counts as voiced.
_VOICING_FLOOR_DB = -35.0


def to_analysis_rate(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    return soxr.resample(samples.astype(np.float32), sample_rate, ANALYSIS_RATE)


def analyse(
    samples: np.ndarray, sample_rate: int, limits: PitchRange, pitch: np.ndarray | None = None
) -> Features:
    """Measure float samples. `pitch`, (N, 2) seconds and Hz, corrects the tracker."""
    speech = to_analysis_rate(samples, sample_rate)
    f0_hz = track_f0(speech, limits)
    count = len(f0_hz)
    power_db = spectrum.power_db(speech, count)
    loud = f0_hz > 0 if f0_hz.any() else power_db >= np.median(power_db)
    level_db = 10 * float(np.log10(np.mean(10 ** (power_db[loud] / 10))))
    f0_hz[power_db < level_db + _VOICING_FLOOR_DB] = 0
    if pitch is not None and len(pitch):
        f0_hz = _corrected(f0_hz, pitch)
    scale = np.float32(10 ** (-level_db / 20))
    return Features(
        level_db=level_db,
        f0_hz=f0_hz,
        power_db=power_db - level_db,
        mcep=spectrum.mel_cepstra(speech * scale, f0_hz),
        high_db=spectrum.high_band_db(samples.astype(np.float32) * scale, sample_rate, count),
        mfcc=spectrum.mfcc(speech * scale, count),
    )


def _corrected(f0_hz: np.ndarray, pitch: np.ndarray) -> np.ndarray:
    """Between its first and last points, the correction gives the F0 of every voiced frame.

    A frame between two points that are close together is voiced, whatever the tracker found.
    """
    times_s = np.arange(len(f0_hz)) * FRAME_S
    point_s, point_hz = pitch.T
    inside = (times_s >= point_s[0]) & (times_s <= point_s[-1])
    gap_s = np.diff(point_s, append=np.inf)[np.searchsorted(point_s, times_s, "right") - 1]
    voiced = inside & ((f0_hz > 0) | (gap_s <= 0.025))
    return np.where(voiced, np.interp(times_s, point_s, point_hz), f0_hz)
