import numpy as np
import pytest
import soxr
from scipy import signal

from kirihari.audio import condition
from tests.signals import vowel


@pytest.mark.parametrize(("rate", "count"), [(8000, 9000), (48000, 30000), (48000, 50)])
def test_the_high_pass_is_scipys(rate, count):
    samples = np.random.default_rng(0).normal(0.3, 0.1, count).astype(np.float32)
    sections = signal.butter(4, 70, "highpass", fs=rate, output="sos")
    wanted = signal.sosfiltfilt(sections, samples, padlen=min(count - 1, rate // 20))
    assert np.abs(condition.high_pass(samples, rate) - wanted).max() < 1e-8


def test_asymmetry_is_the_skew_of_the_analytic_slope():
    samples = vowel(120) * np.hanning(16000)
    analytic = signal.hilbert(np.diff(soxr.resample(samples, 16000, 8000, "LQ")))
    wanted = (np.abs(analytic) ** 2 * analytic).sum() / (np.abs(analytic) ** 3).sum()
    assert condition.asymmetry(samples, 16000) == pytest.approx(wanted, abs=1e-3)
    assert condition.asymmetry(-samples, 16000) == pytest.approx(-wanted, abs=1e-3)


def test_quantising_peaks_at_minus_3_db_with_triangular_dither():
    samples = vowel(120).astype(float)
    stored, gain_db = condition.to_16_bit(samples, seed=1)
    assert 20 * np.log10(np.abs(stored).max() / 32768) == pytest.approx(-3, abs=0.01)
    error = stored - samples * condition.FULL_SCALE * 10 ** (gain_db / 20)
    assert error.var() == pytest.approx(1 / 12 + 1 / 6, rel=0.05)
