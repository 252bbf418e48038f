"""Chosen units, gathered into unbroken pieces of recording."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kirihari.dsp.frames import FRAME_S, semitones
from kirihari.voice.stored import F0_HZ, Recording, StoredVoice
from kirihari.voice.units import SILENT

MARGIN_FRAMES = 14  # read beyond each end of a piece, for the search for a join and its fade


@dataclass(frozen=True)
class Piece:
    recording: Recording
    sample_rate: int
    first_step: int
    rows: np.ndarray  # (n,) in the index
    units: np.ndarray  # (n,)
    cuts: np.ndarray  # (n + 1,) the samples of the recording where its units meet

    @property
    def steps(self) -> slice:
        return slice(self.first_step, self.first_step + len(self.rows))

    @property
    def ends_in_silence(self) -> bool:
        return self.units["sound"][-1] == SILENT and self.units["half"][-1] == 0

    @property
    def hop(self) -> float:
        return FRAME_S * self.sample_rate

    @cached_property
    def first_frame(self) -> int:
        return int(self.cuts[0] / self.hop) - MARGIN_FRAMES

    @cached_property
    def frames(self) -> np.ndarray:
        """The recording's frames under the piece and its margins."""
        numbers = np.arange(self.first_frame, int(self.cuts[-1] / self.hop) + MARGIN_FRAMES + 2)
        return self.recording.frames.take(numbers, 0, mode="clip").astype(np.float32)

    @cached_property
    def pitch_st(self) -> np.ndarray:
        return semitones(self.frames[:, F0_HZ])

    @cached_property
    def knots(self) -> np.ndarray:
        """`cuts` as places among `frames`."""
        return self.cuts / self.hop - self.first_frame


def gather_pieces(voice: StoredVoice, rows: Iterable[int]) -> Iterator[Piece]:
    run: list[int] = []
    step = 0
    following = voice.units["next"]
    for row in rows:
        if run and following[run[-1]] != row:
            yield _piece(voice, step, run)
            step, run = step + len(run), []
        run.append(row)
    yield _piece(voice, step, run)


def _piece(voice: StoredVoice, first_step: int, run: list[int]) -> Piece:
    rows = np.array(run)
    units = voice.units[rows]
    recording = voice.recording(int(units["recording"][0]))
    cuts = np.append(units["start_sample"], units["end_sample"][-1])
    cuts = np.maximum.accumulate(cuts.clip(0, len(recording.samples)))
    return Piece(recording, voice.sample_rate, first_step, rows, units, cuts)
