"""Applying a correction to a piece's waveform."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from kirihari.dsp import cepstrum
from kirihari.dsp.filtering import VaryingFilter
from kirihari.dsp.frames import ANALYSIS_RATE
from kirihari.dsp.psola import overlap_add, pitch_marks
from kirihari.dsp.resample import read_at_speed
from kirihari.render.corrections import Correction
from kirihari.render.pieces import Piece
from kirihari.render.settings import Rendering
from kirihari.voice.groups import Groups
from kirihari.voice.stored import F0_HZ

_UNHEARD_ST = 0.05
_UNHEARD_STRETCH = 0.02


@dataclass(frozen=True)
class Shaped:
    piece: Piece
    samples: np.ndarray  # with the margins
    cuts: np.ndarray  # (n + 1,) where its units meet in them
    edge_f0_hz: tuple[float, float]  # at its start and its end; 0 if unvoiced


@cache
def _filter(sample_rate: int) -> tuple[VaryingFilter, np.ndarray]:
    """The filter, and the matrix that takes a mel-cepstrum to its response."""
    varying = VaryingFilter(sample_rate)
    omega = np.pi * np.minimum(varying.hz / (ANALYSIS_RATE / 2), 0.85)
    return varying, cepstrum.basis(omega).astype(np.float32)


def shape(correction: Correction, groups: Groups, settings: Rendering) -> Shaped:
    piece, hop = correction.piece, correction.piece.hop
    count = len(piece.frames)
    origin = round(piece.first_frame * hop)
    samples = piece.recording.excerpt(origin, origin + int((count - 1) * hop))
    if correction.mcep.any() or groups.gain_db[piece.recording.group].any():
        varying, basis = _filter(piece.sample_rate)
        frames = np.rint(varying.centres(len(samples)) / hop).astype(int)
        log_gain = correction.mcep.take(frames, 0, mode="clip") @ basis
        log_gain += groups.log_gain(piece.recording.group, varying.hz)
        samples = varying.apply(samples, log_gain)

    f0_hz = piece.frames[:, F0_HZ].astype(np.float64)
    resampled_st = correction.mending_st.clip(-settings.resampled_st, settings.resampled_st)
    added_st = (correction.mending_st - resampled_st + correction.asked_st) * (f0_hz > 0)
    speed = 2 ** (resampled_st / 12)
    gain = 10 ** (correction.gain_db / 20)
    samples, places = read_at_speed(samples, speed, gain, hop)
    cuts = np.interp(piece.knots, np.arange(count), places)

    stretch = correction.stretch
    if settings.length_tolerance == 1:
        stretch = stretch * (np.diff(piece.cuts) + 1) / (np.diff(cuts) + 1)
    if np.abs(added_st).max() > _UNHEARD_ST or np.abs(stretch - 1).max() > _UNHEARD_STRETCH:
        grid = np.searchsorted(places, np.arange(0, len(samples) + hop, hop) - hop / 2)
        marks = pitch_marks(
            samples, (f0_hz * speed).take(grid, mode="clip"), hop, piece.sample_rate
        )
        ratio = 2 ** (np.interp(marks, places, added_st) / 12)
        by_mark = np.concatenate([[1.0], stretch, [1.0]])[np.searchsorted(cuts, marks)]
        samples, sources, moved = overlap_add(samples, marks, ratio, by_mark)
        cuts = np.interp(cuts, sources, moved)
    f0_hz *= speed * 2 ** (added_st / 12)
    first, last = (float(f0_hz[round(knot)]) for knot in piece.knots[[0, -1]])
    return Shaped(piece, samples, np.rint(cuts).astype(int), (first, last))
