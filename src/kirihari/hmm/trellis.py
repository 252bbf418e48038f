"""Viterbi and forward-backward in the log domain, over a band of states that follows the beam."""

import numpy as np

from kirihari.compiled import kernel
from kirihari.hmm.graph import Graph

_NEGLIGIBLE = 16.0  # e to the minus this is lost in rounding


@kernel
def _log_add(one: float, other: float) -> float:
    high, low = max(one, other), min(one, other)
    if low == -np.inf or high - low > _NEGLIGIBLE:
        return high
    return high + np.log1p(np.exp(low - high))


@kernel
def _forward(
    graph: Graph, emission: np.ndarray, beam: float, best_only: np.bool_
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Scores of the states in each frame's band, stored end to end.

    State s of frame t is at `scores[offset[t] + s]`, for `band[t, 0] <= s < band[t, 1]`. States
    that cannot reach the end in time are dropped first, so the beam never loses every path.
    """
    frames, states = len(emission), len(graph.density)
    band = np.zeros((frames, 2), np.int64)
    offset = np.zeros(frames, np.int64)
    scores = np.empty(32 * frames + states)
    row = np.empty(states)
    used = 0
    for t in range(frames):
        low, high = 0, states
        if t:
            low, high = band[t - 1, 0], graph.reach[band[t - 1, 1] - 1]
        best = -np.inf
        for state in range(low, high):
            score = -np.inf
            if graph.to_go[state] < frames - t:
                if t == 0:
                    score = graph.log_start[state]
                else:
                    for arc in range(graph.first_arc[state], graph.first_arc[state + 1]):
                        source = graph.source[arc]
                        if low <= source < band[t - 1, 1]:
                            way = scores[offset[t - 1] + source] + graph.log_arc[arc]
                            score = max(score, way) if best_only else _log_add(score, way)
            row[state] = score + emission[t, graph.density[state]]
            best = max(best, row[state])
        if best == -np.inf:
            break
        while row[low] == -np.inf or row[low] < best - beam:
            low += 1
        while row[high - 1] == -np.inf or row[high - 1] < best - beam:
            high -= 1
        if used + high - low > len(scores):
            full, scores = scores, np.empty(2 * len(scores))
            for place in range(used):
                scores[place] = full[place]
        band[t, 0], band[t, 1], offset[t] = low, high, used - low
        for state in range(low, high):
            scores[used] = row[state]
            used += 1
    return scores, offset, band


@kernel
def viterbi(graph: Graph, emission: np.ndarray, beam: float) -> tuple[float, np.ndarray]:
    """The best path's log probability and its (T,) states; -inf if there is no path.

    `emission` is (T, densities) log likelihoods.
    """
    scores, offset, band = _forward(graph, emission, beam, np.bool_(True))
    path = np.zeros(len(emission), np.int64)
    total = -np.inf
    for state in range(band[-1, 0], band[-1, 1]):
        if scores[offset[-1] + state] + graph.log_end[state] > total:
            total, path[-1] = scores[offset[-1] + state] + graph.log_end[state], state
    if total == -np.inf:
        return total, path
    for t in range(len(emission) - 2, -1, -1):
        best = -np.inf
        for arc in range(graph.first_arc[path[t + 1]], graph.first_arc[path[t + 1] + 1]):
            source = graph.source[arc]
            if band[t, 0] <= source < band[t, 1]:
                way = scores[offset[t] + source] + graph.log_arc[arc]
                if way > best:
                    best, path[t] = way, source
    return total, path


@kernel
def forward_backward(graph: Graph, emission: np.ndarray, beam: float) -> tuple[float, np.ndarray]:
    """The log likelihood, and (T, densities) posterior occupancy; -inf if there is no path."""
    scores, offset, band = _forward(graph, emission, beam, np.bool_(False))
    occupancy = np.zeros(emission.shape, np.float32)
    total = -np.inf
    for state in range(band[-1, 0], band[-1, 1]):
        total = _log_add(total, scores[offset[-1] + state] + graph.log_end[state])
    if total == -np.inf:
        return total, occupancy
    beta, earlier = graph.log_end.copy(), np.empty(len(graph.density))
    for t in range(len(emission) - 1, -1, -1):
        low, high = (band[t - 1, 0], band[t - 1, 1]) if t else (0, 0)
        earlier[low:high] = -np.inf
        for state in range(band[t, 0], band[t, 1]):
            posterior = scores[offset[t] + state] + beta[state] - total
            if posterior < -_NEGLIGIBLE:
                continue
            occupancy[t, graph.density[state]] += np.exp(posterior)
            onward = beta[state] + emission[t, graph.density[state]]
            for arc in range(graph.first_arc[state], graph.first_arc[state + 1]):
                source = graph.source[arc]
                if low <= source < high:
                    earlier[source] = _log_add(earlier[source], onward + graph.log_arc[arc])
        beta, earlier = earlier, beta
    return total, occupancy
