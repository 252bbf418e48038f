"""Forced alignment of one utterance."""

from itertools import groupby

import numpy as np

from kirihari.align.alignment import Alignment
from kirihari.align.model import BEAM, Aligner, observe
from kirihari.align.network import build_network
from kirihari.dsp.features import Features
from kirihari.dsp.frames import span_means
from kirihari.hmm.trellis import viterbi
from kirihari.text.utterance import Utterance

# A phone that fits this much worse than the best state, in each frame, has confidence 1/e.
_MISFIT_SCALE = 10.0


def segment(aligner: Aligner, utterance: Utterance, features: Features) -> Alignment | None:
    """None if the recording is too short to hold the phones."""
    network = build_network(utterance, aligner.phones)
    emission, _ = aligner.mixtures.score(observe(features))
    total, path = viterbi(network.graph, emission, 2 * BEAM)
    if total == -np.inf:
        return None
    spoken, boundaries = network.decode(path)
    _share_repeats(spoken.phones, boundaries)
    # Goodness of pronunciation: Witt and Young, "Phone-level pronunciation scoring and assessment
    # for interactive language learning".
    misfit = emission.max(1) - emission[np.arange(len(path)), network.graph.density[path]]
    confidence = np.exp(-span_means(misfit, boundaries[:-1], boundaries[1:]) / _MISFIT_SCALE)
    return Alignment(spoken, boundaries, confidence)


def _share_repeats(phones: tuple[str, ...], boundaries: np.ndarray) -> None:
    """Nothing in the sound marks where one half of a long vowel ends, so they share it evenly."""
    first = 0
    for _, run in groupby(phones):
        last = first + len(list(run))
        even = np.linspace(boundaries[first], boundaries[last], last - first + 1)
        boundaries[first : last + 1] = np.rint(even)
        first = last
