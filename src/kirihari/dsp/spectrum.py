"""Short-time spectral measures on the frame grid."""

from functools import cache

import numpy as np
import pyworld
from scipy import fft

from kirihari.dsp import cepstrum
from kirihari.dsp.frames import ANALYSIS_RATE, FRAME_S, HOP, windows

MFCC_COUNT = 13
# What lies above the 8 kHz that mel-cepstra cover.
HIGH_BANDS_HZ = ((8000, 12000), (12000, 16000), (16000, 24000))
SILENT_DB = -100.0


def _every_frame(sparse: np.ndarray, count: int) -> np.ndarray:
    """Fill in a track that was measured on every second frame."""
    dense = np.repeat(sparse, 2, axis=0)
    dense[1:-1:2] = (sparse[:-1] + sparse[1:]) / 2
    return dense[:count]


def _decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(power + 10 ** (SILENT_DB / 10))


def power_db(speech: np.ndarray, count: int) -> np.ndarray:
    """Mean square in dBFS under a 25 ms window."""
    window = np.hanning(5 * HOP).astype(np.float32)
    squares = windows(speech * speech, np.arange(count) * HOP, len(window))
    return _decibels(squares @ window / window.sum())


def mel_cepstra(speech: np.ndarray, f0_hz: np.ndarray) -> np.ndarray:
    """(T, ORDER + 1), from WORLD's envelope, which the pitch does not ripple.

    The envelope changes slowly and is the dearest measure, so it is taken every second frame.
    """
    sparse_hz = np.ascontiguousarray(f0_hz[::2])
    times_s = np.arange(len(sparse_hz)) * 2 * FRAME_S
    envelope = pyworld.cheaptrick(
        speech.astype(np.float64), sparse_hz, times_s, ANALYSIS_RATE, fft_size=1024
    )
    return _every_frame(cepstrum.from_envelope(envelope + 1e-10), len(f0_hz))


@cache
def _mel_filters(bins: int, count: int = 26) -> np.ndarray:
    mel = np.log1p(np.linspace(0, ANALYSIS_RATE / 2, bins) / 700)
    edges = np.linspace(np.log1p(70 / 700), np.log1p(7600 / 700), count + 2)
    triangles = 1 - np.abs(mel[:, None] - edges[1:-1]) / (edges[1] - edges[0])
    return np.maximum(triangles, 0).astype(np.float32)


def mfcc(speech: np.ndarray, count: int) -> np.ndarray:
    """(T, MFCC_COUNT) of speech at unit level. A floor hides how silent the silences are."""
    emphasised = np.append(speech[:1], speech[1:] - 0.97 * speech[:-1]).astype(np.float32)
    window = np.hamming(4 * HOP).astype(np.float32)
    frames = windows(emphasised, np.arange(count) * HOP, len(window)) * window
    power = np.abs(fft.rfft(frames, 512)) ** 2
    bands = np.log(power @ _mel_filters(power.shape[1]) + 1e-3)
    return fft.dct(bands, norm="ortho")[:, :MFCC_COUNT]


def high_band_db(samples: np.ndarray, sample_rate: int, count: int) -> np.ndarray:
    """(T, 3) power in `HIGH_BANDS_HZ`; `SILENT_DB` in a band that the rate cannot hold."""
    length = 2 ** round(np.log2(sample_rate * 0.01))
    window = np.hanning(length).astype(np.float32)
    centres = np.rint(np.arange(0, count, 2) * FRAME_S * sample_rate).astype(int)
    power = np.abs(fft.rfft(windows(samples, centres, length) * window)) ** 2
    hz = fft.rfftfreq(length, 1 / sample_rate)
    inside = np.stack([(hz > low) & (hz <= high) for low, high in HIGH_BANDS_HZ], axis=1)
    scale = 2 / (length * (window @ window))
    return _every_frame(_decibels(power @ inside.astype(np.float32) * scale), count)
