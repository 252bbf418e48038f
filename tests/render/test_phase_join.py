from types import SimpleNamespace

import numpy as np
import pytest

from kirihari.dsp.phase import phase_boundary, strongest_period
from kirihari.render.joins import phase_join
from kirihari.render.settings import Rendering
from kirihari.render.shaping import Shaped


@pytest.mark.parametrize("rate", [8000, 16000, 48000])
@pytest.mark.parametrize("start_s", [0.0203, 0.0217, 0.0231])
def test_a_cut_moves_to_the_nearest_rise_of_a_sine(rate, start_s):
    wave = np.sin(2 * np.pi * 250 * np.arange(rate // 5) / rate)
    period = strongest_period(wave, rate)
    assert period == pytest.approx(rate / 250, rel=0.02)
    nearest = round(start_s * 250) * rate / 250
    assert abs(phase_boundary(wave, round(start_s * rate), period, rate) - nearest) <= 1


def shaped(samples, cuts, f0_hz):
    return Shaped(SimpleNamespace(sample_rate=16000), samples, np.array(cuts), (f0_hz, f0_hz))


@pytest.mark.parametrize("offset", range(0, 160, 23))
def test_both_sides_are_cut_at_one_point_of_the_period_when_a_harmonic_is_strongest(offset):
    time = np.arange(160)
    vowel = np.tile(np.exp(-time / 50) * np.sin(2 * np.pi * time / 32), 25)
    left, right = shaped(vowel, [900, 2000], 100), shaped(vowel, [1000 + offset, 3000], 100)
    joint = phase_join(left, right, Rendering())
    assert (joint.left_sample - joint.right_sample) % 160 == 0
    assert vowel[joint.right_sample - 1] < 0 <= vowel[joint.right_sample]
    assert abs(joint.left_sample - 2000) <= 160


def test_silence_and_a_piece_with_no_margin_can_be_joined():
    silent = shaped(np.zeros(50), [0, 50], 0)
    joint = phase_join(silent, silent, Rendering())
    assert (joint.left_sample, joint.right_sample) == (50, 0)
