import numpy as np
import pytest

from kirihari.dsp.frames import with_deltas
from kirihari.hmm.generation import generate


@pytest.mark.parametrize("frames", [1, 2, 3, 30])
def test_matches_the_dense_solution(frames):
    rng = np.random.default_rng(frames)
    mean = rng.normal(size=(6, 9)).astype(np.float32)
    precision = rng.uniform(0.2, 5, (6, 9)).astype(np.float32)
    leaf = np.sort(rng.integers(6, size=frames))
    window = np.vstack(np.hsplit(with_deltas(np.eye(frames)), 3))
    track = generate(mean, precision, leaf, 2)
    for d in range(2):
        weights = precision[leaf, d::3].T.copy()
        weights[1:, [0, -1]] = 0  # no slope is asked of the end frames
        weighted = window.T * weights.ravel()
        expected = np.linalg.solve(weighted @ window, weighted @ mean[leaf, d::3].T.ravel())
        assert track[:, d] == pytest.approx(expected, abs=1e-4)
