"""The paper's preparation of a recording (section 5.1): high-pass, headroom, 16 bits."""

import numpy as np
import soxr
from scipy import fft, signal

from kirihari.audio.wav import FULL_SCALE

HIGH_PASS_HZ = 70.0
PEAK_DBFS = -3.0


def high_pass(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    """Remove rumble and DC. Run both ways, the filter leaves each pitch period's shape alone."""
    sections = signal.butter(4, HIGH_PASS_HZ, "highpass", fs=sample_rate, output="sos")
    return signal.sosfiltfilt(sections, samples, padlen=min(len(samples) - 1, sample_rate // 20))


def asymmetry(samples: np.ndarray, sample_rate: int) -> complex:
    """How lopsided the pitch periods are. Inverting the recording negates it.

    Its real part is the skew of the waveform's slope. Its angle is steady for one speaker and
    microphone, where the more usual skew of the linear-prediction residual is not.
    """
    slope = np.diff(soxr.resample(samples.astype(np.float32), sample_rate, 8000, "LQ"))
    analytic = signal.hilbert(slope, fft.next_fast_len(len(slope)))
    size = np.abs(analytic)
    return complex((size**2 * analytic).sum() / ((size**3).sum() + 1e-30))


def to_16_bit(samples: np.ndarray, seed: int) -> tuple[np.ndarray, float]:
    """Scale the peak to `PEAK_DBFS` and quantise with triangular dither. Returns the gain in dB."""
    gain_db = PEAK_DBFS - 20 * float(np.log10(np.abs(samples).max()))
    noise = np.random.default_rng(seed).random((2, len(samples)), dtype=np.float32)
    scaled = samples * (FULL_SCALE * 10 ** (gain_db / 20)) + (noise[0] - noise[1])
    return np.rint(scaled).astype(np.int16), gain_db
