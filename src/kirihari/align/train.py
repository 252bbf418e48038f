"""Speaker-dependent phone HMMs from a flat start, by embedded re-estimation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kirihari.align.model import BEAM, TRAINING_STEP, Aligner, densities, observe
from kirihari.align.network import build_network
from kirihari.dsp.features import Features
from kirihari.hmm.graph import Graph
from kirihari.hmm.mixture import Mixtures, accumulate, fit_gaussians
from kirihari.hmm.trellis import forward_backward
from kirihari.text.phones import Manner, PhoneSet
from kirihari.text.utterance import SILENCE, Utterance


@dataclass(frozen=True)
class _Pass:
    by_class: bool = False  # sounds of one manner and voicing share one Gaussian
    literal: bool = False  # see `build_network`
    sharpness: float = 1.0  # emissions are raised to this power
    components: int = 1


# Few parameters and blunt posteriors come first. Models that are free from the start learn their
# own early mistakes, and boundaries then stay tens of milliseconds off.
_SCHEDULE = (
    *[_Pass(by_class=True, literal=True, sharpness=s) for s in (0.05, 0.1, 0.1)],
    *[_Pass(literal=True, sharpness=s) for s in (0.1, 0.1, 0.2)],
    *[_Pass(sharpness=0.3, components=count) for count in (1, 1, 2, 2, 4, 4)],
)
_PRIOR_FRAMES = 5.0  # the weight of a sound's class in its estimate; it carries the rare sounds
_FRAMES_A_COMPONENT = 100
_VARIANCE_FLOOR = 0.05  # of the variance of all frames
_QUIET_DB = -30.0


def train_aligner(examples: Sequence[tuple[Utterance, Features]], phones: PhoneSet) -> Aligner:
    observed = [observe(features, TRAINING_STEP) for _, features in examples]
    classes = _classes(phones)
    mixtures = _flat_start(examples, observed, phones)
    floor = _VARIANCE_FLOOR * fit_gaussians(sum(o.sum(0, np.float64) for o in observed))[1] + 1e-4
    graphs = {
        literal: [build_network(u, phones, TRAINING_STEP, literal).graph for u, _ in examples]
        for literal in (True, False)
    }
    frames = np.zeros(len(classes))
    for step in _SCHEDULE:
        mixtures = mixtures.split(np.clip(frames // _FRAMES_A_COMPONENT, 1, step.components))
        sums = _expect(mixtures, graphs[step.literal], observed, step.sharpness)
        frames = np.bincount(mixtures.owner, sums[:, 0])
        mixtures = _maximise(mixtures, sums, classes, floor, step.by_class)
    return Aligner(phones, mixtures)


def _classes(phones: PhoneSet) -> np.ndarray:
    """A class number for each density. Devoiced vowels sound like, and go with, the fricatives."""
    layout = densities(phones)
    classes = np.zeros(max(states.stop for states in layout.values()), int)
    numbers: dict[tuple[Manner, bool], int] = {}
    for phone in phones.sounds:
        whispered = phone.manner == Manner.VOWEL and not phone.voiced
        kind = (Manner.FRICATIVE if whispered else phone.manner, phone.voiced)
        classes[layout[phone.sound]] = numbers.setdefault(kind, len(numbers))
    return classes


def _flat_start(
    examples: Sequence[tuple[Utterance, Features]], observed: list[np.ndarray], phones: PhoneSet
) -> Mixtures:
    """Every sound starts as all the louder frames together, and silence as the quieter ones."""
    powers_db = [features.power_db[::TRAINING_STEP] for _, features in examples]
    threshold_db = max(_QUIET_DB, np.percentile(np.concatenate(powers_db), 10))
    sums = np.zeros((2, observed[0].shape[1]))
    for frames, power_db in zip(observed, powers_db, strict=True):
        sums[0] += frames[power_db > threshold_db].sum(0)
        sums[1] += frames[power_db <= threshold_db].sum(0)
    silent = np.zeros(len(_classes(phones)), int)
    silent[densities(phones)[SILENCE]] = 1
    mean, variance = fit_gaussians(sums)
    variance = np.maximum(variance, 0.1 * variance[0]) + 1e-4
    return Mixtures(np.arange(len(silent) + 1), silent * 0.0, mean[silent], variance[silent])


def _expect(
    mixtures: Mixtures, graphs: list[Graph], observed: list[np.ndarray], sharpness: float
) -> np.ndarray:
    sums = np.zeros((len(mixtures.mean), observed[0].shape[1]))
    for graph, frames in zip(graphs, observed, strict=True):
        by_density, by_component = mixtures.score(frames)
        _, occupancy = forward_backward(graph, by_density * np.float32(sharpness), BEAM * 0.3)
        accumulate(sums, frames, occupancy, by_density, by_component, mixtures.first)
    return sums


def _maximise(
    mixtures: Mixtures, sums: np.ndarray, classes: np.ndarray, floor: np.ndarray, by_class: bool
) -> Mixtures:
    owner = mixtures.owner
    pooled = np.tile(sums.sum(0) / sums[:, 0].sum(), (classes.max() + 1, 1))
    np.add.at(pooled, classes[owner], sums)
    prior = (pooled / pooled[:, :1])[classes[owner]]
    sums = prior if by_class else sums + _PRIOR_FRAMES * prior
    mean, variance = fit_gaussians(sums)
    log_weight = np.log(sums[:, 0] / np.bincount(owner, sums[:, 0])[owner])
    return Mixtures(mixtures.first, log_weight, mean, np.maximum(variance, floor))
