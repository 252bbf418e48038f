"""Where exactly two pieces meet, and how one fades into the other."""

from collections.abc import Callable
from dataclasses import dataclass

from kirihari.dsp.psola import best_match
from kirihari.render.settings import Rendering
from kirihari.render.shaping import Shaped

_SEARCH_S = 0.005  # each way, as in section 8 of the paper


@dataclass(frozen=True)
class Joint:
    left_sample: int  # in each piece's samples; the middle of the fade
    right_sample: int
    fade_samples: int = 0  # each way


def label_join(left: Shaped, right: Shaped, settings: Rendering) -> Joint:
    """Butted together where the labels say."""
    return Joint(left.cuts[-1], right.cuts[0])


def correlation_join(left: Shaped, right: Shaped, settings: Rendering) -> Joint:
    """Faded at the offset where the two waveforms are most alike."""
    rate = left.piece.sample_rate
    f0_hz = min(left.edge_f0_hz[1], right.edge_f0_hz[0])
    fade_s = max(settings.voiced_fade_s, 2 / f0_hz) if f0_hz else settings.unvoiced_fade_s
    end, start = left.cuts[-1], right.cuts[0]
    reach = int(rate * (min(_SEARCH_S, 0.6 / f0_hz) if f0_hz else _SEARCH_S / 2))
    half = min(int(rate * fade_s / 2), end, len(left.samples) - end)
    half = min(half, start - reach, len(right.samples) - start - reach)
    if half < 2:
        return label_join(left, right, settings)
    around = right.samples[start - reach - half : start + reach + half]
    offset, _ = best_match(left.samples[end - half : end + half], around)
    return Joint(end, start + offset - reach, half)


JOINS: dict[str, Callable[[Shaped, Shaped, Rendering], Joint]] = {
    "correlation": correlation_join,
    "label": label_join,
}
