"""Segment: train the aligner on a sample, then place the phones of every utterance."""

from collections.abc import Sequence
from pathlib import Path

from kirihari.align.model import Aligner
from kirihari.align.segment import segment
from kirihari.align.train import train_aligner
from kirihari.building import paths, sample, stores
from kirihari.building.config import Config
from kirihari.building.documents import Shard, clip_key
from kirihari.building.job import log, progress
from kirihari.corpus.records import Entry, Problem
from kirihari.files import new_file
from kirihari.text import get_language
from kirihari.text.utterance import Utterance


def train(config: Config, shards: Sequence[paths.Keys], output: Path) -> None:
    chosen = sample.choose(
        sample.candidates(shards, paths.READINGS), 60 * config["aligner_minutes"]
    )
    log.info("Training the aligner on %d utterances", len(chosen))
    examples = {
        entry.id: (Utterance.from_json(row["utterance"]), features)
        for entry, row, features in sample.fetch(chosen, paths.READINGS)
    }
    phones = get_language(config["language"]).phones
    aligner = train_aligner([examples[name] for name in sorted(examples)], phones)
    with new_file(output) as draft:
        aligner.save(draft)


def segment_shard(
    shard: Shard, readings_file: Path, features_file: Path, model_file: Path, output: Path
) -> None:
    aligner = Aligner.load(model_file, shard.language.phones)
    readings = {row["id"]: row for row in stores.read_rows(readings_file)}
    analysed = stores.ClipStore(features_file)

    def row(entry: Entry) -> stores.Row:
        reading = readings[entry.id]
        if stores.is_rejected(reading) or clip_key(entry) not in analysed:
            return reading | {"utterance": None}
        features = stores.features_of(analysed.row(clip_key(entry)))
        alignment = segment(aligner, Utterance.from_json(reading["utterance"]), features)
        if alignment is None:
            message = f"{stores.ORIGIN}: the recording is too short to hold this text."
            problems = stores.problem_rows([Problem(entry.id, "not aligned", message)])
            return reading | {"utterance": None, "problems": reading["problems"] + problems}
        return reading | stores.alignment_row(alignment)

    stores.write_rows(output, stores.PHONES, map(row, progress(shard.entries, "Segmenting")))
