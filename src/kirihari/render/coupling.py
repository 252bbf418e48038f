"""Moving a join inside its phone, to where the two recordings are most alike.

Conkie and Isard, "Optimal coupling of diphones".
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from kirihari.compiled import kernel
from kirihari.render.pieces import Piece
from kirihari.voice.stored import F0_HZ, MCEP

_REACH = 0.6  # of the half-phone, each way
_MOVE_COST = 0.02  # for each frame that the phone grows or shrinks
_PITCH_COST = 1.5  # for a ratio of e
_VOICING_COST = 0.5
_FIRST, _LAST = MCEP.start, MCEP.start + 17


def couple(pieces: Iterable[Piece]) -> Iterator[Piece]:
    left = None
    for right in pieces:
        if left is not None:
            if right.units["half"][0] and not left.ends_in_silence:
                left, right = _coupled(left, right)
            yield left
        left = right
    if left is not None:
        yield left


def _coupled(left: Piece, right: Piece) -> tuple[Piece, Piece]:
    hop = left.hop
    reaches = [
        int(_REACH * size / hop) for size in (np.diff(left.cuts)[-1], np.diff(right.cuts)[0])
    ]
    ends = [int(left.cuts[-1] / hop + 0.5), int(right.cuts[0] / hop + 0.5)]
    windows = [
        piece.recording.frames.take(np.arange(end - reach, end + reach + 1), 0, mode="clip")
        for piece, end, reach in zip((left, right), ends, reaches, strict=True)
    ]
    i, j = _likest(*(window.astype(np.float32) for window in windows))
    left_cuts, right_cuts = left.cuts.copy(), right.cuts.copy()
    left_cuts[-1] = max(left.cuts[-2], (ends[0] + i) * hop)
    right_cuts[0] = max(0, min(right.cuts[1], (ends[1] + j) * hop))
    return replace(left, cuts=left_cuts), replace(right, cuts=right_cuts)


@kernel
def _likest(one: np.ndarray, other: np.ndarray) -> tuple[int, int]:
    """The likest pair of frames, each counted from the middle of its window."""
    best, best_cost = (0, 0), np.inf
    for i in range(len(one)):
        for j in range(len(other)):
            squares = 0.0
            for column in range(_FIRST, _LAST):
                squares += (one[i, column] - other[j, column]) ** 2
            move = (i - len(one) // 2, j - len(other) // 2)
            cost = np.sqrt(squares) + _MOVE_COST * abs(move[0] - move[1])
            if one[i, F0_HZ] > 0 and other[j, F0_HZ] > 0:
                cost += _PITCH_COST * abs(np.log(one[i, F0_HZ] / other[j, F0_HZ]))
            elif one[i, F0_HZ] > 0 or other[j, F0_HZ] > 0:
                cost += _VOICING_COST
            if cost < best_cost:
                best, best_cost = move, cost
    return best
