"""Make a large simulated corpus from perturbed copies of a real one, to time builds with.

Each copy of the source is one invented recording day, with its own speed (and so pitch), level and
hiss. It holds no new speech: it says nothing about how a voice of this size sounds.
"""

import argparse
import csv
from datetime import date, timedelta
from itertools import count
from pathlib import Path

import numpy as np
import soundfile
import soxr

from kirihari.audio.source import read_mono
from kirihari.corpus.survey import survey
from kirihari.text import LANGUAGES

SAMPLE_RATE = 48000
_FIRST_DATE = date(2026, 1, 5)
_SPEED_SPREAD = 0.04
_HISS = 3e-5


def simulate(source: Path, language: str, output: Path, hours: float) -> float:
    """Add days of 48 kHz 24-bit files to `output`. Returns the seconds added.

    An id ends with its day, so those of a later call sort among the earlier ones.
    """
    entries = survey(source, language).entries
    sounds: dict[str, tuple[np.ndarray, int]] = {}
    written_s = 0.0
    days = count(len(list(output.glob("day*"))))
    while written_s < 3600 * hours:
        day = next(days)
        random = np.random.default_rng(day)
        speed = 1 + random.uniform(-_SPEED_SPREAD, _SPEED_SPREAD)
        peak = random.uniform(0.2, 0.7)
        hiss = random.normal(0, _HISS, SAMPLE_RATE).astype(np.float32)
        folder = output / f"day{day:04d}"
        folder.mkdir(parents=True)
        rows: list[tuple[object, ...]] = [("id", "text", "reading", "accent", "date")]
        for entry in entries:
            if written_s >= 3600 * hours:
                break
            if entry.id not in sounds:
                sounds[entry.id] = read_mono(entry.audio, entry.start_sample, entry.end_sample)
            samples, rate = sounds[entry.id]
            # A ratio of small numbers is much quicker to resample by.
            samples = soxr.resample(samples, round(rate * speed, -2), SAMPLE_RATE, "MQ")
            samples = samples * (peak / np.abs(samples).max()) + np.resize(hiss, len(samples))
            name = f"{entry.id}-{day:04d}"
            soundfile.write(folder / f"{name}.wav", samples, SAMPLE_RATE, "PCM_24")
            rows.append(
                (name, entry.text, entry.reading, entry.accent, _FIRST_DATE + timedelta(day))
            )
            written_s += len(samples) / SAMPLE_RATE
        with (folder / "transcript.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    note = f"Simulated: perturbed copies of {source.name}, whose licence applies. Dates invented.\n"
    (output / "README.txt").write_text(note, "utf-8")
    return written_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a small corpus; it is held in memory")
    parser.add_argument("output", type=Path, help="a new folder, or a simulated corpus to add to")
    parser.add_argument("--language", choices=LANGUAGES, default="ja")
    parser.add_argument("--hours", type=float, default=10.0)
    args = parser.parse_args()
    seconds = simulate(args.source, args.language, args.output, args.hours)
    print(f"Wrote {seconds / 3600:.2f} simulated hours to {args.output}")


if __name__ == "__main__":
    main()
