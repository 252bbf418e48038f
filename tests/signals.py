"""Test signals with a known pitch, and Praat's measure of one."""

import numpy as np
import parselmouth
from scipy import signal


def vowel(f0_hz, seconds=1.0, rate=16000):
    """Glottal pulses through two formants. `f0_hz` is one value, or the first and the last."""
    hz = np.linspace(*np.broadcast_to(f0_hz, 2), round(seconds * rate))
    phase = 2 * np.pi * hz.cumsum() / rate
    samples = sum(np.sin(k * phase) / k for k in range(1, int(4000 / hz.max())))
    for formant_hz in (700, 1300):
        pole = np.exp((-np.pi * 120 + 2j * np.pi * formant_hz) / rate)
        samples = signal.lfilter([1], np.poly([pole, pole.conjugate()]).real, samples)
    return (0.5 * samples / np.abs(samples).max()).astype(np.float32)


def median_f0_hz(samples, rate):
    hz = parselmouth.Sound(samples.astype(float), rate).to_pitch(0.01, 60, 900).selected_array
    return float(np.median(hz["frequency"][hz["frequency"] > 0]))
