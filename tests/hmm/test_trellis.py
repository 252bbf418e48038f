import numpy as np
import pytest
from hmmlearn.base import BaseHMM

from kirihari.hmm.graph import START, GraphBuilder, linear, weighted
from kirihari.hmm.trellis import forward_backward, viterbi


class Given(BaseHMM):
    """hmmlearn's recursions over emission scores that are passed in as the data."""

    def _compute_log_likelihood(self, scores):
        return scores


def branching_graph(rng):
    """Two alternatives, then an optional stretch, then an end."""
    builder = GraphBuilder()

    def add(exits, count):
        stay = rng.uniform(0.2, 0.8, count)
        states = zip(rng.integers(5, size=count), np.log(stay), np.log(1 - stay), strict=True)
        return builder.chain(exits, states)

    exits = weighted(add([(START, 0.0)], 2), np.log(0.5))
    exits = weighted(add(exits, 3) + add(exits, 1), np.log(0.5))
    return builder.finish(add(exits + add(exits, 2), 2))


def reference(graph, emission):
    """The same model for hmmlearn, which has no final states: an added one takes one more frame."""
    count = len(graph.density)
    model = Given(count + 1)
    model.startprob_ = np.append(np.exp(graph.log_start), 0)
    model.transmat_ = np.zeros((count + 1, count + 1))
    targets = np.arange(count).repeat(np.diff(graph.first_arc))
    model.transmat_[graph.source, targets] = np.exp(graph.log_arc)
    model.transmat_[:, count] = np.append(np.exp(graph.log_end), 1)
    scores = np.full((len(emission) + 1, count + 1), -1e9)
    scores[:-1, :-1], scores[-1, -1] = emission[:, graph.density], 0
    return model, scores


@pytest.mark.parametrize("seed", range(6))
def test_kernels_agree_with_hmmlearn(seed):
    rng = np.random.default_rng(seed)
    graph = branching_graph(rng) if seed % 2 else linear(np.arange(5), rng.uniform(2, 6, 5))
    emission = rng.normal(0, 3, (25, 5)).astype(np.float32)
    model, scores = reference(graph, emission)

    best, path = viterbi(graph, emission, 1e6)
    their_best, their_path = model.decode(scores)
    assert best == pytest.approx(their_best)
    assert path.tolist() == their_path[:-1].tolist()

    total, occupancy = forward_backward(graph, emission, 1e6)
    their_total, posterior = model.score_samples(scores)
    assert total == pytest.approx(their_total, abs=1e-4)
    assert occupancy == pytest.approx(posterior[:-1, :-1] @ np.eye(5)[graph.density], abs=1e-4)


def test_a_narrow_beam_still_reaches_the_end():
    emission = np.zeros((300, 60), np.float32)
    emission[:, 0] = 50  # the first state looks best throughout
    total, path = viterbi(linear(np.arange(60), np.full(60, 3.0)), emission, 1.0)
    assert np.isfinite(total)
    assert path.tolist() == [0] * 240 + list(range(60))


def test_too_few_frames_have_no_path():
    graph, emission = linear(np.arange(5), np.full(5, 2.0)), np.zeros((4, 5), np.float32)
    assert viterbi(graph, emission, 100.0)[0] == -np.inf
    assert forward_backward(graph, emission, 100.0)[0] == -np.inf
