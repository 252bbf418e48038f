"""Gradient-boosted trees that refine the HMMs' pitch and durations.

An HMM's tree divides its examples at every question, so on minutes of speech it soon runs out of
them. A sum of shallow trees does not, and the average of the two predicts better than either.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kirihari.hmm.tree import Questions, Trees
from kirihari.prosody.model import PITCH_POINTS, Booster, point_contexts, point_frames
from kirihari.prosody.observations import Example
from kirihari.text.context import VALUES, feature_names, is_category
from kirihari.text.language import Language
from kirihari.text.questions import generate_questions

_ROUNDS = 250
_SETTINGS = {
    "objective": "huber",
    "alpha": 1.5,  # standard deviations; past this, an example is likelier mislabelled than rare
    "learning_rate": 0.05,
    "min_data_in_leaf": 12,
    "feature_fraction": 0.3,
    "deterministic": True,
    "force_col_wise": True,
    "num_threads": 1,
    "verbose": -1,
}
_MOST_ROWS = 60_000
_LEAST_SHARE = 0.0025  # of rows on a question's rarer side


def train_pitch_booster(examples: Sequence[Example], language: Language) -> Booster:
    rows, values = [], []
    for example in examples:
        frames = point_frames(example.boundaries).astype(int).clip(0, len(example.voiced) - 1)
        voiced = example.voiced[frames]
        rows.append(point_contexts(example.contexts)[voiced])
        values.append(example.pitch[frames[voiced], 0])
    return _boost(np.concatenate(rows), np.concatenate(values), language)


def train_duration_booster(examples: Sequence[Example], language: Language) -> Booster:
    rows = np.concatenate([example.contexts[1:-1] for example in examples])
    frames = np.concatenate([np.diff(example.boundaries)[1:-1] for example in examples])
    booster = _boost(rows, np.log(np.maximum(frames, 1)), language)
    # The mean of logs is below the log of the mean, and would make the speaker hurry.
    shortfall = np.log(frames.sum() / np.exp(booster.predict(rows)).sum())
    return replace(booster, value=booster.value + shortfall / len(booster.trees.root))


def _boost(rows: np.ndarray, values: np.ndarray, language: Language) -> Booster:
    import lightgbm

    step = -(-len(rows) // _MOST_ROWS)
    step += step > 1 and step % PITCH_POINTS == 0  # or only one point of each phone would be kept
    rows, values = rows[::step], values[::step]
    labels = [place for place, name in enumerate(feature_names(language)) if is_category(name)]
    amounts = [place for place in range(rows.shape[1]) if place not in labels]
    # Amounts are given as they are; labels, as the answers to the questions about them.
    asked = generate_questions(language, rows)
    share = asked.ask(rows[:: len(rows) // 5000 + 1]).mean(0)
    useful = np.isin(asked.feature, labels) & (np.minimum(share, 1 - share) > _LEAST_SHARE)
    asked = Questions(asked.feature[useful], asked.answer[useful])
    table = np.hstack([asked.ask(rows), rows[:, amounts]]).astype(np.float32)
    mean, spread = float(values.mean()), float(values.std()) + 1e-6
    settings = _SETTINGS | {"num_leaves": int(np.clip(len(rows) // 1000, 16, 48))}
    model = lightgbm.train(settings, lightgbm.Dataset(table, (values - mean) / spread), _ROUNDS)

    numbers: dict[tuple[int, int], int] = {}
    questions: list[int] = []
    branches: list[list[int]] = []
    leaves: list[float] = []

    def convert(node: dict[str, Any]) -> int:
        if "leaf_value" in node:
            leaves.append(node["leaf_value"] * spread)
            return ~(len(leaves) - 1)
        split = (node["split_feature"], int(node["threshold"]))
        questions.append(numbers.setdefault(split, len(numbers)))
        place = len(branches)
        branches.append([])
        branches[place] += [convert(node["left_child"]), convert(node["right_child"])]
        return place

    roots = [convert(tree["tree_structure"]) for tree in model.dump_model()["tree_info"]]
    features = np.array([*asked.feature, *amounts])[[column for column, _ in numbers]]
    answers = [
        asked.answer[column] if column < len(asked.feature) else np.arange(VALUES) > threshold
        for column, threshold in numbers
    ]
    return Booster(
        Questions(features, np.array(answers, bool).reshape(-1, VALUES)),
        Trees(np.array(roots), np.array(questions, int), np.array(branches, int).reshape(-1, 2)),
        np.array(leaves) + mean / len(roots),
    )
