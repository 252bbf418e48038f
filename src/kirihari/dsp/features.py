"""Everything that is measured on one utterance, frame by frame."""

from dataclasses import dataclass, fields

import numpy as np


@dataclass(frozen=True)
class Features:
    """All but `level_db` describe the utterance as if its speech level were 0 dB."""

    level_db: float  # mean power of the voiced frames, in dBFS
    f0_hz: np.ndarray  # (T,), 0 where unvoiced
    power_db: np.ndarray  # (T,)
    mcep: np.ndarray  # (T, 25), of 0 to 8 kHz
    high_db: np.ndarray  # (T, 3), the bands above 8 kHz
    mfcc: np.ndarray  # (T, 13), for the aligner

    def __len__(self) -> int:
        return len(self.f0_hz)


TRACKS = tuple(field.name for field in fields(Features))[1:]
