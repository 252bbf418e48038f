"""What to change in each piece: as little as meets its target and its neighbours."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kirihari.dsp.frames import FRAME_S
from kirihari.prosody.targets import Targets
from kirihari.render.pieces import Piece
from kirihari.render.settings import Rendering
from kirihari.voice.stored import F0_HZ, MCEP, POWER_DB, StoredVoice
from kirihari.voice.units import SILENT

_TREND_FRAMES = 10  # the spread of the average that separates a contour from its small wiggles
_MOST_ST = 12.0
_MOST_STEP_ST = 5.0  # a larger step is likelier a tracking error than a real one
_MOST_STEP_DB = 10.0
_STRETCH_LIMITS = (0.2, 8.0)


@dataclass(frozen=True)
class Correction:
    """Tracks over a piece's frames. They are added to as the piece's neighbours become known."""

    piece: Piece
    mending_st: np.ndarray  # (T,) toward the target and across joins
    asked_st: np.ndarray  # (T,) by the user
    gain_db: np.ndarray  # (T,)
    mcep: np.ndarray  # (T, 25) a filter
    stretch: np.ndarray  # (n,) for each unit


def correct(
    pieces: Iterable[Piece], voice: StoredVoice, targets: Targets, settings: Rendering, speed: float
) -> Iterator[Correction]:
    edges = targets.boundaries
    halves = np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)
    tones = np.repeat([voice.language.phones[name].tone for name in targets.utterance.phones], 2)
    left = None
    for piece in pieces:
        wanted = halves[piece.first_step : piece.steps.stop + 1]
        count = len(piece.frames)
        middles = (piece.knots[:-1] + piece.knots[1:]) / 2
        right = Correction(
            piece,
            _toward_target(piece, targets, wanted, tones[piece.steps], settings),
            np.interp(np.arange(count), middles, targets.shift_st.repeat(2)[piece.steps]),
            np.zeros(count),
            np.zeros((count, MCEP.stop - MCEP.start), np.float32),
            _stretch(piece, np.diff(wanted), settings.length_tolerance) / speed,
        )
        if left is not None:
            if not left.piece.ends_in_silence:
                _smooth(left, right, voice, settings)
            yield left
        left = right
    if left is not None:
        yield left


def _toward_target(
    piece: Piece, targets: Targets, wanted: np.ndarray, tones: np.ndarray, settings: Rendering
) -> np.ndarray:
    frames = np.arange(len(piece.frames))
    inside = (frames >= piece.knots[0] - 1) & (frames <= piece.knots[-1] + 1)
    voiced = inside & (piece.frames[:, F0_HZ] > 0)
    wrong_tone = piece.units["tone"] != tones
    if not voiced.any() or (settings.tolerance_st > _MOST_ST and not wrong_tone.any()):
        return np.zeros(len(frames))
    target_frames = np.interp(frames, piece.knots, wanted).astype(int)
    error = targets.pitch_st.take(target_frames, mode="clip") - piece.pitch_st
    error = _trend(error.clip(-_MOST_ST, _MOST_ST), voiced)
    # A final borrowed from another tone is brought to its target whatever the setting.
    middles = (piece.knots[:-1] + piece.knots[1:]) / 2
    borrowed = np.interp(frames, middles, wrong_tone)
    beyond = error - error.clip(-settings.tolerance_st, settings.tolerance_st)
    return beyond + borrowed * (error - beyond)


_BELL = np.exp(-0.5 * (np.arange(-3 * _TREND_FRAMES, 3 * _TREND_FRAMES + 1) / _TREND_FRAMES) ** 2)


def _trend(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    own = slice(len(_BELL) // 2, len(_BELL) // 2 + len(values))
    return np.convolve(values * known, _BELL)[own] / (np.convolve(known, _BELL)[own] + 0.01)


def _stretch(piece: Piece, wanted_frames: np.ndarray, tolerance: float) -> np.ndarray:
    """Both halves of a phone, where the piece has both, stretch alike."""
    phone = (piece.units["position"] // 2 - piece.units["position"][0] // 2).clip(
        0, len(piece.rows)
    )
    own = np.diff(piece.knots) if tolerance == 1 else piece.units["duration_s"] / FRAME_S
    ratio = (np.bincount(phone, wanted_frames) / (np.bincount(phone, own) + 1e-3))[phone]
    ratio = ratio / ratio.clip(1 / tolerance, tolerance)
    return np.where(piece.units["sound"] == SILENT, 1.0, ratio.clip(*_STRETCH_LIMITS))


def _smooth(left: Correction, right: Correction, voice: StoredVoice, settings: Rendering) -> None:
    """Share out each step at the join, fading with distance from it."""
    one, other = left.piece, right.piece
    i, j = round(one.knots[-1]), round(other.knots[0])
    ours, theirs = one.frames[i - 1 : i + 2], other.frames[j - 1 : j + 2]
    step = (theirs - ours).mean(0)

    falling, rising = _ramps(one, other, settings.smoothing_s)
    step_db = settings.level_smoothing * min(max(step[POWER_DB], -_MOST_STEP_DB), _MOST_STEP_DB)
    left.gain_db[:] += step_db * falling
    right.gain_db[:] -= step_db * rising
    if settings.spectral_smoothing:
        equalisers = voice.groups.cepstra
        shape = step[MCEP] + equalisers[other.recording.group] - equalisers[one.recording.group]
        shape[0] -= step[POWER_DB] / 8.686
        shape *= settings.spectral_smoothing
        left.mcep[:] += np.outer(falling, shape)
        right.mcep[:] -= np.outer(rising, shape)

    if settings.pitch_smoothing and ours[:, F0_HZ].any() and theirs[:, F0_HZ].any():
        step_st = other.pitch_st[j] + right.mending_st[j] - one.pitch_st[i] - left.mending_st[i]
        step_st = settings.pitch_smoothing * min(max(step_st, -_MOST_STEP_ST), _MOST_STEP_ST)
        falling, rising = _ramps(one, other, settings.pitch_smoothing_s)
        left.mending_st[:] += step_st * falling
        right.mending_st[:] -= step_st * rising


def _ramps(one: Piece, other: Piece, reach_s: float) -> tuple[np.ndarray, np.ndarray]:
    """Each piece's share of a step, over its frames. Neither reaches its piece's other end."""
    reaches = [min(reach_s / FRAME_S, p.knots[-1] - p.knots[0]) + 1e-3 for p in (one, other)]
    before = (np.arange(len(one.frames)) - one.knots[-1]) + reaches[0]
    after = (other.knots[0] - np.arange(len(other.frames))) + reaches[1]
    total = sum(reaches)
    return before.clip(0, reaches[0]) / total, after.clip(0, reaches[1]) / total
