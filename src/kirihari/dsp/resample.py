"""Reading a waveform at a changing speed."""

import numpy as np

from kirihari.compiled import kernel

_TAPS, _PHASE_BITS = 16, 8
_PHASES = 2**_PHASE_BITS
_DISTANCE = np.arange(1 - _TAPS // 2, _TAPS // 2 + 1) - np.arange(_PHASES)[:, None] / _PHASES
_SINC = (np.sinc(_DISTANCE) * np.cos(np.pi * _DISTANCE / _TAPS) ** 2).astype(np.float32)


def read_at_speed(
    samples: np.ndarray, speed: np.ndarray, gain: np.ndarray, hop: float
) -> tuple[np.ndarray, np.ndarray]:
    """Resample and scale, by a speed near 1 and a gain that are given every `hop` input samples.

    Returns the samples, and the place in them of each of those points.
    """
    padded = np.zeros(len(samples) + _TAPS, np.float32)
    padded[_TAPS // 2 - 1 : _TAPS // 2 - 1 + len(samples)] = samples
    out = np.empty(int(len(samples) / speed.min()) + 2, np.float32)
    places = np.zeros(len(speed))
    return out[: _read(padded, speed, gain, hop, out, places)], places


@kernel
def _read(
    padded: np.ndarray,
    speed: np.ndarray,
    gain: np.ndarray,
    hop: float,
    out: np.ndarray,
    places: np.ndarray,
) -> int:
    source, count = 0.0, 0
    for point in range(len(speed)):
        places[point] = count - (source - point * hop) / speed[point]
        following = min(point + 1, len(speed) - 1)
        past = source - point * hop
        faster = (speed[following] - speed[point]) / hop
        louder = (gain[following] - gain[point]) / hop
        step, level = speed[point] + faster * past, gain[point] + louder * past
        end = min((point + 1) * hop, len(padded) - _TAPS)
        while source < end and count < len(out):
            place = int(source * _PHASES + 0.5)
            whole, phase = np.uint64(place >> _PHASE_BITS), np.uint64(place & (_PHASES - 1))
            total = np.float32(0)
            for tap in range(_TAPS):
                total += _SINC[phase, tap] * padded[whole + np.uint64(tap)]
            out[np.uint64(count)] = total * np.float32(level)
            count += 1
            source += step
            step += faster * speed[point]
            level += louder * speed[point]
    return count
