"""Where the marks of a chart go. The template `chart.html` draws them as SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from kirihari.drift.findings import Findings

Ticks = list[tuple[float, str]]
_MEASURE_TITLES = {
    # Each with the least range to show, so that a steady voice looks steady.
    "f0_st": ("F0, semitones", (-2, 2)),
    "rate_percent": ("Speaking rate, %", (-15, 15)),
    "high_db": ("Power at 8 to 16 kHz, dB", (-6, 6)),
    "mfcc_db": ("MFCC distance, dB", (0, 3)),
}
_MOST_DAY_TICKS, _TICK_CHARACTERS = 5, 14
_MOST_EQUALISERS = 6


@dataclass(frozen=True)
class Series:
    name: str  # empty to leave it out of the legend
    x: Sequence[float]
    y: Sequence[float]
    line: bool = True  # else dots


@dataclass(frozen=True)
class Chart:
    WIDTH: ClassVar = 480
    HEIGHT: ClassVar = 170
    LEFT: ClassVar = 40
    BOTTOM: ClassVar = 148

    title: str
    x_ticks: Ticks  # in pixels
    y_ticks: Ticks
    paths: list[tuple[Series, str]]


def chart(
    title: str, series: Sequence[Series], x_ticks: Ticks, y_range: Sequence[float] = (0,)
) -> Chart:
    """The vertical axis takes in `y_range` as well as the data."""
    xs = np.concatenate([own.x for own in series])
    levels = _round_levels(np.concatenate([y_range, *(own.y for own in series)]))

    def across(x: Sequence[float]) -> np.ndarray:
        return np.interp(x, (xs.min(), xs.max() + 1e-9), (Chart.LEFT + 14, Chart.WIDTH - 36))

    def down(y: Sequence[float]) -> np.ndarray:
        return np.interp(y, (levels[0], levels[-1]), (Chart.BOTTOM, 8))

    paths = []
    for own in series:
        points = [f"{x:.0f} {y:.0f}" for x, y in zip(across(own.x), down(own.y), strict=True)]
        marks = "M" + "L".join(points) if own.line else "".join(f"M{p}h0" for p in points)
        paths.append((own, marks))
    return Chart(
        title,
        [(round(across([x])[0]), label) for x, label in x_ticks],
        [(round(down([level])[0]), f"{level:g}") for level in levels],
        paths,
    )


def _round_levels(values: np.ndarray) -> list[float]:
    span = max(np.ptp(values), 1e-3)
    steps = 10 ** np.floor(np.log10(span / 5)) * np.array([1, 2, 5, 10])
    step = steps[steps >= span / 5][0]
    low, high = np.floor(values.min() / step), np.ceil(values.max() / step)
    return (np.arange(low, max(high, low + 1) + 1) * step + 0.0).tolist()


def course_charts(findings: Findings) -> list[Chart]:
    """Each measure over time: dots for short runs of utterances, and a line through the days."""
    day_of = np.array(findings.course_days)
    places = list(range(len(day_of)))
    shown = findings.days[:: -(-len(findings.days) // _MOST_DAY_TICKS)]
    ticks = [
        (float(np.flatnonzero(day_of == findings.days.index(day)).mean()), day.date or day.name)
        for day in shown
    ]
    ticks = [(place, _shortened(label)) for place, label in ticks]
    edges = np.flatnonzero(np.diff(day_of, prepend=-1, append=-1)).repeat(2)[1:-1] - 0.5
    charts = []
    for name, values in findings.course.items():
        title, y_range = _MEASURE_TITLES[name]
        means = [getattr(day, name) for day in findings.days for _ in range(2)]
        series = [Series("", edges.tolist(), means), Series("", places, values, line=False)]
        charts.append(chart(title, series, ticks, y_range))
    return charts


def _shortened(label: str) -> str:
    return label if len(label) <= _TICK_CHARACTERS else label[: _TICK_CHARACTERS - 1] + "…"


def equaliser_chart(findings: Findings) -> Chart | None:
    """The strongest equalisers; None if there are none."""
    days = [day for day in findings.days if any(day.gain_db)]
    if not days:
        return None
    days.sort(key=lambda day: -np.abs(day.gain_db).mean())
    octaves = np.log2(findings.band_hz).tolist()
    ticks = [(np.log2(1000 * k), f"{k:g} kHz") for k in (0.25, 1, 4, 16)]
    series = [Series(day.name, octaves, day.gain_db) for day in days[:_MOST_EQUALISERS]]
    return chart("Equalisers, dB", series, [t for t in ticks if t[0] <= octaves[-1]], (-3, 3))


def size_chart(points: Sequence[dict[str, float]]) -> Chart:
    names = {
        "best_90": "best 90 % of units",
        "worst_10": "worst 10 %",
        "best_90_with_joins": "best 90 %, with joins",
        "worst_10_with_joins": "worst 10 %, with joins",
    }
    doublings = [np.log2(max(point["minutes"], 0.01)) for point in points]
    ticks = [(x, f"{p['minutes']:,.1f} min") for x, p in zip(doublings, points, strict=True)]
    series = [Series(name, doublings, [p[key] for p in points]) for key, name in names.items()]
    return chart("Mean cost as the corpus grows", series, ticks)
