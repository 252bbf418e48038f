"""Analyse: F0, power and spectra of each ingested recording."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kirihari.audio.wav import FULL_SCALE
from kirihari.building import stores
from kirihari.building.documents import Shard
from kirihari.building.job import progress
from kirihari.dsp.analysis import analyse


def analyse_shard(shard: Shard, audio_file: Path, output: Path) -> None:
    audio = stores.ClipStore(audio_file)

    def rows() -> Iterator[stores.Row]:
        for clip in progress(audio, "Analysing"):
            row = audio.row(clip)
            if row["samples"]:
                samples = stores.samples_of(row) / np.float32(FULL_SCALE)
                yield stores.features_row(
                    clip, analyse(samples, shard.sample_rate, shard.pitch_range)
                )

    stores.write_rows(output, stores.FEATURES, rows())
