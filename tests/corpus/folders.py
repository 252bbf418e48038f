"""Small corpus folders for tests."""

import numpy as np
import soundfile

RATE = 8000


def sound(seconds=1.0, rate=RATE, seed=0):
    return np.random.default_rng(seed).normal(0, 0.1, round(seconds * rate)).astype(np.float32)


def make(folder, files):
    """Write text, bytes, or a recording of so many seconds under each name."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            path.write_bytes(content.encode())
        elif isinstance(content, bytes):
            path.write_bytes(content)
        else:
            soundfile.write(path, content if np.ndim(content) else sound(content), RATE)
    return folder


def texts(found):
    return {entry.id: entry.text for entry in found.entries}


def kinds(found):
    return {problem.id: problem.kind for problem in found.problems}
