"""Context-dependent five-state HMMs for spectrum, power, log F0 and state duration."""

from dataclasses import dataclass

import numpy as np

from kirihari.hmm.tree import Questions, Trees, find_leaves

STATES = 5


@dataclass(frozen=True)
class Stream:
    """Tied Gaussians: a tree for each state, or one for the five durations."""

    trees: Trees
    mean: np.ndarray  # (L, 3D): values, slopes, curvatures. (L, STATES) frames for durations
    variance: np.ndarray
    weight: np.ndarray  # (L,) the share of frames that have a value: for F0, that are voiced
    # (D,) the variance of each dimension within a natural utterance, which generation flattens
    global_variance: np.ndarray


@dataclass(frozen=True)
class Hmms:
    questions: Questions
    spectrum: Stream  # the mel-cepstrum, then the high bands in dB
    power: Stream  # dB against the speech level
    pitch: Stream  # natural log of Hz
    duration: Stream

    def leaves(self, stream: Stream, contexts: np.ndarray) -> np.ndarray:
        """The Gaussian of each state of each phone, in order."""
        return find_leaves(stream.trees, self.questions, contexts).ravel()
