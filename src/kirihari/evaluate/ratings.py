"""Fitting the sub-cost weights and mappings to opinion scores: "XIMERA", section 7.2.

A score is taken to fall in a straight line with the sentence cost of equation 1.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr

from kirihari.listening.design import OPINION_TESTS
from kirihari.listening.ratings_file import Ratings, RatingsError, load_ratings
from kirihari.listening.sounds import checksum
from kirihari.listening.subcosts import SubCosts, recover_subcosts
from kirihari.selection.costs import P_JOIN, P_TARGET, sentence_cost, weigh
from kirihari.selection.weights import (
    JOIN_TERMS,
    TARGET_TERMS,
    Weights,
    default_weights,
    weight_table,
)
from kirihari.speaking.speaker import Speaker
from kirihari.voice.stored import StoredVoice

_TERMS = (*TARGET_TERMS, *JOIN_TERMS)
_FOLDS = 5
_FEWEST_STIMULI = 30
# The spread of the prior on the log of a weight and of an exponent, about their defaults. It
# decides only what the scores leave open. No value goes further than `_REACH` spreads.
_WEIGHT_SPREAD, _EXPONENT_SPREAD = 1.0, 0.3
_REACH = 3.5
_LEAST_NOISE = 0.01  # points


@dataclass(frozen=True)
class RatingsFit:
    weights: Weights  # for tuned.json; empty if the fit is not to be trusted
    # Between predicted and given scores, on sentences that took no part in the fit.
    correlation: float
    correlation_before: float  # with the voice's present weights
    stimuli: int
    left_out: int  # rated stimuli that this voice did not make

    def __str__(self) -> str:
        lines = [
            f"Stimuli: {self.stimuli}, and {self.left_out} left out as not made by this voice.",
            f"Correlation with the scores: {self.correlation:.3f} cross-validated, against "
            f"{self.correlation_before:.3f} with the present weights.",
            *(f"  {name}: {value:g}" for name, value in self.weights.items()),
        ]
        if not self.weights:
            lines.append("The fit is no better than those, or than chance, so it is not kept.")
        return "\n".join(lines)


def fit_ratings(voice_folder: Path, ratings_path: Path) -> RatingsFit:
    ratings = load_ratings(ratings_path)
    if ratings.design.test not in OPINION_TESTS:
        raise RatingsError(
            f"{ratings_path} is from the test {ratings.design.test}. Weights are fitted to "
            f"opinion scores: {' or '.join(OPINION_TESTS)}."
        )
    speaker, scored = Speaker(StoredVoice(voice_folder)), _mean_scores(ratings)
    stimuli, scores = _rated_stimuli(speaker, ratings, scored)
    texts = sorted({own.text for own in stimuli})
    if len(stimuli) < _FEWEST_STIMULI or len(texts) < _FOLDS:
        raise RatingsError(
            f"{ratings_path}: {len(stimuli)} of the rated stimuli, with {len(texts)} texts, were "
            f"made by {voice_folder} as it is now. The fit needs {_FEWEST_STIMULI}, with {_FOLDS} "
            "texts. Make them with `kirihari listen --stimuli VOICE -o FOLDER`."
        )
    if np.ptp(scores) < _LEAST_NOISE:
        raise RatingsError(f"{ratings_path}: every stimulus has the same score.")
    folds = np.array([texts.index(own.text) % _FOLDS for own in stimuli])
    predicted = np.zeros(len(scores))
    for fold in range(_FOLDS):
        known, unknown = (np.flatnonzero(own) for own in (folds != fold, folds == fold))
        weights, top, slope = _fit([stimuli[k] for k in known], scores[known])
        predicted[unknown] = top - slope * _costs([stimuli[k] for k in unknown], weights)
    present = _costs(stimuli, speaker.defaults.weights)
    after, before = (float(np.corrcoef(own, scores)[0, 1]) for own in (predicted, -present))

    # Scores fix only the ratios. The mean cost stays, in proportion to the penalties beside it.
    weights = _fit(stimuli, scores)[0]
    scale = present.mean() / _costs(stimuli, weights).mean()
    weights = {n: float(f"{w * (scale if n in _TERMS else 1):.4g}") for n, w in weights.items()}
    trusted = after > max(before, 2 / np.sqrt(len(scores)))
    left_out = sum(map(len, scored.values())) - len(stimuli)
    return RatingsFit(weights if trusted else {}, after, before, len(stimuli), left_out)


def _mean_scores(ratings: Ratings) -> dict[str, dict[str, float]]:
    """By system and item, less each listener's own leniency: not all hear the same stimuli."""
    answers = ratings.counted
    values = np.array([answer.values[0] for answer in answers], float)
    stimuli = [(answer.systems[0], answer.item) for answer in answers]
    keys = [*stimuli, *(answer.listener for answer in answers)]
    columns = {key: column for column, key in enumerate(dict.fromkeys(keys))}
    places = (np.tile(np.arange(len(answers)), 2), [columns[key] for key in keys])
    effects = lsqr(csr_array((np.ones(len(keys)), places)), values - values.mean())[0]
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for system, item in stimuli:
        scores[system][item] = values.mean() + effects[columns[system, item]]
    return scores


def _rated_stimuli(
    speaker: Speaker, ratings: Ratings, scored: dict[str, dict[str, float]]
) -> tuple[list[SubCosts], np.ndarray]:
    stimuli, scores = [], []
    for system, own in scored.items():
        folder = ratings.folder(system)
        if not folder.is_dir():
            raise RatingsError(f"{ratings.path} is about the audio in {folder}, which is gone.")
        for item, found in recover_subcosts(speaker, folder, own).items():
            stimulus = ratings.design.systems[system].stimuli[item]
            if checksum(folder / stimulus.file) != stimulus.checksum:
                raise RatingsError(f"{folder / stimulus.file} has changed since it was rated.")
            stimuli.append(found)
            scores.append(own[item])
    return stimuli, np.array(scores)


def _costs(stimuli: Sequence[SubCosts], weights: Weights) -> np.ndarray:
    target, join = weight_table(weights, TARGET_TERMS), weight_table(weights, JOIN_TERMS)
    return np.array([sentence_cost(weigh(s.target, target), weigh(s.join, join)) for s in stimuli])


def _fit(stimuli: Sequence[SubCosts], scores: np.ndarray) -> tuple[Weights, float, float]:
    """The likeliest weights, the score of no cost, and the points that a unit of cost loses."""
    defaults = default_weights()
    exponents = [name for term in _TERMS if (name := f"{term}_exponent") in defaults]
    names = [*_TERMS, *exponents]
    spreads = np.repeat([_WEIGHT_SPREAD, _EXPONENT_SPREAD], [len(_TERMS), len(exponents)])

    def weights_of(x: np.ndarray) -> Weights:
        factors = np.exp(spreads * x[2:]).tolist()
        return {name: defaults[name] * own for name, own in zip(names, factors, strict=True)}

    def residuals(x: np.ndarray, noise: float) -> np.ndarray:
        return np.r_[(x[0] - x[1] * _costs(stimuli, weights_of(x)) - scores) / noise, x[2:]]

    def jacobian(x: np.ndarray, noise: float) -> np.ndarray:
        weights = weights_of(x)
        slopes = _slopes([own.target for own in stimuli], weights, TARGET_TERMS, P_TARGET)
        slopes |= _slopes([own.join for own in stimuli], weights, JOIN_TERMS, P_JOIN)
        columns = [-x[1] * own * slopes[name] for name, own in zip(names, spreads, strict=True)]
        fitted = np.column_stack([np.ones(len(scores)), -_costs(stimuli, weights), *columns])
        return np.vstack([fitted / noise, np.eye(len(x))[2:]])

    costs = _costs(stimuli, defaults)
    slope = scores.std() / (costs.std() + 1e-9)
    x = np.r_[scores.mean() + slope * costs.mean(), slope, np.zeros(len(names))]
    reach = np.full(len(names), _REACH)
    bounds = (np.r_[-np.inf, 0, -reach], np.r_[np.inf, np.inf, reach])
    noise = scores.std() / 2
    for _ in range(2):  # the first fit tells how noisy the scores are
        noise = max(noise, _LEAST_NOISE)
        x = least_squares(residuals, x, jacobian, bounds, ftol=1e-4, args=(noise,)).x
        errors = residuals(x, 1.0)[: len(scores)]
        noise = np.sqrt(errors @ errors / max(len(scores) - len(x), len(scores) / 2))
    return weights_of(x), float(x[0]), float(x[1])


def _slopes(
    distances: Sequence[np.ndarray], weights: Weights, terms: tuple[str, ...], power: float
) -> dict[str, np.ndarray]:
    """How one half of equation 1 changes, for each stimulus, with the log of each parameter."""
    factors, exponents = weight_table(weights, terms)
    rows = []
    for own in distances:
        parts = factors * own**exponents
        costs = parts.sum(1)
        whole = np.mean(costs**power) ** (1 / power)
        pull = (costs / max(whole, 1e-12)) ** (power - 1) / len(costs)
        rows.append(np.r_[pull @ parts, pull @ (parts * np.log(own + 1e-30)) * exponents])
    names = (*terms, *(f"{term}_exponent" for term in terms))
    return dict(zip(names, np.transpose(rows), strict=True))
