import numpy as np
import pytest

from kirihari.hmm.clustering import grow_trees
from kirihari.hmm.mixture import moments
from kirihari.hmm.tree import Questions, Trees, find_leaves, is_sound

# Of each of three features with four values: is it this value?
QUESTIONS = Questions(np.arange(3).repeat(4), np.tile(np.eye(4, dtype=bool), (3, 1)))


def grow(contexts, values, voiced):
    rows = np.column_stack([np.ones(len(values)), moments(values[:, None]) * voiced[:, None]])
    trees = grow_trees(contexts, rows[None].astype(np.float32), QUESTIONS, np.array([0.01]))
    return trees, find_leaves(trees, QUESTIONS, contexts)[:, 0]


@pytest.fixture
def draws():
    rng = np.random.default_rng(1)
    return rng.integers(4, size=(2000, 3)).astype(np.uint8), rng.normal(size=2000)


def test_mdl_finds_the_planted_classes_and_stops(draws):
    contexts, noise = draws
    planted = np.where(contexts[:, 0] == 2, 0, 1 + (contexts[:, 2] == 1))
    _, leaves = grow(contexts, 4 * planted + noise, np.ones(2000))
    assert len(set(leaves)) == len(set(zip(leaves, planted, strict=True))) == 3


def test_noise_is_not_split(draws):
    trees, _ = grow(*draws, np.ones(2000))
    assert len(trees.question) == 0


def test_voicing_alone_splits_a_multi_space_stream(draws):
    contexts, noise = draws
    voiced = np.random.default_rng(2).random(2000) < np.where(contexts[:, 1] == 3, 0.2, 0.9)
    trees, _ = grow(contexts, noise, voiced)
    assert trees.question.tolist() == [4 + 3]


@pytest.mark.parametrize(
    ("branch", "sound"), [([-1, -2], True), ([0, -1], False), ([-1, -3], False), ([1, -1], False)]
)
def test_loops_and_stray_links_are_found(branch, sound):
    assert is_sound(Trees(np.array([0]), np.array([0]), np.array([branch])), 1, 2) is sound
