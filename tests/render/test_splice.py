"""Two steady vowels that differ in pitch and level are joined in the middle."""

from dataclasses import replace

import numpy as np
import parselmouth
import pytest

from kirihari.dsp.analysis import analyse
from kirihari.dsp.features import PitchRange
from kirihari.prosody.targets import Targets
from kirihari.render.settings import Rendering, modified
from kirihari.render.splice import splice
from kirihari.text import get_language
from kirihari.voice.cutting import stored_frames
from kirihari.voice.groups import Groups
from kirihari.voice.stored import POWER_DB, Recording
from kirihari.voice.units import TONAL, UNIT
from tests.signals import vowel

RATE = 16000
HALF = 3200  # samples in each half of the vowel


class TwoVowels:
    """Stands in for a stored voice, whose six units say silence, a vowel and silence."""

    def __init__(self, tone=0):
        self.sample_rate, self.language, self.groups = RATE, get_language("zh"), Groups()
        self.units = units = np.zeros(6, UNIT)
        units["recording"], units["next"] = [0, 0, 0, 1, 1, 1], [-1, 2, -1, 4, -1, -1]
        units["half"], units["sound"] = [0, 1] * 3, [0, 0, 9, 9, 0, 0]
        units["tone"][2:4] = tone
        cuts = np.array([0, 800, 1600, 1600 + HALF, 1600 + 2 * HALF, 8800, 9600])
        units["start_sample"], units["end_sample"] = cuts[:-1], cuts[1:]
        units["duration_s"] = np.diff(cuts) / RATE
        self.recording = [self._recorded(150, 0), self._recorded(170, -5)].__getitem__

    @staticmethod
    def _recorded(f0_hz, level_db):
        samples = np.pad(vowel(f0_hz, 2 * HALF / RATE), 1600)
        features = analyse(samples, RATE, PitchRange())
        frames = stored_frames(features)
        frames[:, POWER_DB] += level_db
        gain = 10 ** ((level_db - features.level_db) / 20) / 32767
        return Recording("a", (samples * 32767).astype(np.int16), frames, gain, 0, 0.0)


def render(settings, target_hz=160, tone=1):
    utterance = get_language("zh").parse("a1")
    flat = np.ones(120)
    states = np.repeat([4, 16, 4], 5)
    pitch_st = 12 * np.log2(target_hz / 100) * flat
    targets = Targets(utterance, None, states, pitch_st, flat, -2.5 * flat, np.zeros(3))
    settings = replace(settings, spectral_correction=0)  # the stand-in has no HMMs
    parts = list(splice(TwoVowels(tone), targets, range(6), settings))
    before = [part.piece and part.piece.first_step for part in parts].index(3)
    joint_s = sum(len(part.samples) for part in parts[:before]) / RATE
    return parselmouth.Sound(
        np.concatenate([p.samples for p in parts]).astype(float), RATE
    ), joint_s


def steps(settings):
    """Semitones and decibels between 20 ms before the join and 20 ms after."""
    sound, joint_s = render(settings)
    pitch = sound.to_pitch(0.005, 120, 300)
    times = (joint_s - 0.02, joint_s + 0.02)
    hz = [pitch.get_value_at_time(time) for time in times]
    rms = [sound.get_rms(t - 2 / f, t + 2 / f) for t, f in zip(times, hz, strict=True)]
    return abs(12 * np.log2(hz[1] / hz[0])), abs(20 * np.log10(rms[1] / rms[0]))


def test_steps_at_a_join_are_smoothed():
    raw = replace(modified(Rendering(), "off", 0), level_correction=0, level_smoothing=0)
    assert steps(raw) == pytest.approx((2.17, 5), abs=0.8)
    step_st, step_db = steps(Rendering())
    assert step_st < 0.7 and step_db < 1.5


@pytest.mark.parametrize(
    ("modification", "tone", "expected_hz"),
    [
        ("off", 1, 150),
        ("on", 1, 200),
        ("auto", 1, 200 / 2 ** (Rendering().tolerance_st / TONAL / 12)),
        ("off", 2, 200),
    ],
)
def test_how_far_pitch_is_taken_toward_its_target(modification, tone, expected_hz):
    sound, joint_s = render(modified(Rendering(), modification, 0), 200, tone)
    hz = sound.to_pitch(0.005, 100, 300).get_value_at_time(joint_s - 0.08)
    assert hz == pytest.approx(expected_hz, rel=0.04)


def test_exact_timing_gives_the_length_of_the_targets():
    sound, _ = render(replace(Rendering(), length_tolerance=1.0), 200)
    assert sound.duration == pytest.approx(0.6, abs=0.002)
