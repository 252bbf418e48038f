"""Sharing out the steps in pitch, level and spectrum at a join between its two pieces."""

from collections.abc import Iterable, Iterator

import numpy as np

from kirihari.compiled import kernel
from kirihari.dsp.cepstrum import DB_PER_NEPER
from kirihari.dsp.frames import FRAME_S
from kirihari.render.corrections import GAIN_DB, MENDING_ST, MOST_DB, Correction, EdgeFilter, within
from kirihari.render.settings import Rendering
from kirihari.voice.groups import Groups
from kirihari.voice.stored import F0_HZ, MCEP, POWER_DB

# Only the broad shape of the spectrum is evened out. Filtering away the finer differences, which
# are formants in different places, makes a join worse.
SMOOTHED_CEPSTRA = 8
_MOST_STEP_ST = 5.0  # a larger step is likelier a tracking error than a real one
_QUIET_DB = -35.0
_C0 = MCEP.start


def smooth(
    corrections: Iterable[Correction], groups: Groups, settings: Rendering
) -> Iterator[Correction]:
    left = None
    for right in corrections:
        if left is not None:
            if not left.piece.ends_in_silence:
                _smooth_join(left, right, groups, settings)
            yield left
        left = right
    if left is not None:
        yield left


def _smooth_join(left: Correction, right: Correction, groups: Groups, settings: Rendering) -> None:
    one, other = left.piece, right.piece
    our_knots, their_knots = one.knots.tolist(), other.knots.tolist()
    end, start = our_knots[-1], their_knots[0]
    lengths = (end - our_knots[0], their_knots[-1] - start)

    def reaches(seconds: float) -> tuple[float, float]:
        """Neither gets as far as its piece's other end."""
        return min(seconds / FRAME_S, lengths[0]) + 1e-3, min(seconds / FRAME_S, lengths[1]) + 1e-3

    i, j = round(end), round(start)
    step_st, step_db, mcep = _steps(one.frames, left.tracks, i, other.frames, right.tracks, j)
    back, ahead = reaches(settings.smoothing_s)
    step_db *= settings.level_smoothing
    _share(left.tracks, right.tracks, GAIN_DB, step_db, end, start, back, ahead)
    step_st *= settings.pitch_smoothing
    far = reaches(settings.pitch_smoothing_s)
    _share(left.tracks, right.tracks, MENDING_ST, step_st, end, start, *far)
    if (
        settings.spectral_smoothing
        and max(one.frames[i, POWER_DB], other.frames[j, POWER_DB]) > _QUIET_DB
    ):
        if one.recording.group != other.recording.group:
            ours, theirs = (groups.cepstra[piece.recording.group] for piece in (one, other))
            mcep[1:] += (theirs - ours)[1:SMOOTHED_CEPSTRA]
        mcep *= settings.spectral_smoothing / (back + ahead)
        left.filters.append(EdgeFilter(back * mcep, end, end - back))
        right.filters.append(EdgeFilter(-ahead * mcep, start, start + ahead))


@kernel
def _steps(
    one: np.ndarray,
    our_tracks: np.ndarray,
    i: int,
    other: np.ndarray,
    their_tracks: np.ndarray,
    j: int,
) -> tuple[float, float, np.ndarray]:
    """From frame i of one piece to frame j of the other, as they are corrected so far."""
    mcep = np.zeros(SMOOTHED_CEPSTRA)
    step_db = 0.0
    our_hz = their_hz = 0.0
    for k in (-1, 1, 0):  # the nearest voiced frame has the last word
        step_db += (other[j + k, POWER_DB] - one[i + k, POWER_DB]) / 3
        for c in range(SMOOTHED_CEPSTRA):
            mcep[c] += (other[j + k, _C0 + c] - one[i + k, _C0 + c]) / 3
        our_hz = one[i + k, F0_HZ] if one[i + k, F0_HZ] > 0 else our_hz
        their_hz = other[j + k, F0_HZ] if other[j + k, F0_HZ] > 0 else their_hz
    mcep[0] -= step_db / DB_PER_NEPER
    step_db += their_tracks[GAIN_DB, j] - our_tracks[GAIN_DB, i]
    step_st = 0.0
    if our_hz > 0 and their_hz > 0:
        step_st = 12 * np.log2(their_hz / our_hz)
        step_st += their_tracks[MENDING_ST, j] - our_tracks[MENDING_ST, i]
    return within(step_st, _MOST_STEP_ST), within(step_db, MOST_DB), mcep


@kernel
def _share(
    ours: np.ndarray,
    theirs: np.ndarray,
    row: int,
    step: float,
    end: float,
    start: float,
    back: float,
    ahead: float,
) -> None:
    """Replace a step by a straight slope from `back` frames before it to `ahead` frames after."""
    slope = step / (back + ahead)
    for t in range(ours.shape[1]):
        ours[row, t] += slope * min(max(t - end + back, 0.0), back)
    for t in range(theirs.shape[1]):
        theirs[row, t] -= slope * min(max(start - t + ahead, 0.0), ahead)
