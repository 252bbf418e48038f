"""Read: each transcript as words, phones, and accents or tones."""

from dataclasses import replace
from pathlib import Path

from kirihari.building import stores
from kirihari.building.documents import Shard
from kirihari.building.job import progress
from kirihari.corpus.records import Entry
from kirihari.corpus.text_checks import read_entry


def read_shard(shard: Shard, output: Path) -> None:
    def row(entry: Entry) -> stores.Row:
        placeless = replace(entry, origin=stores.ORIGIN)
        utterance, problems = read_entry(placeless, shard.language, shard.dictionary)
        return {
            "id": entry.id,
            "problems": stores.problem_rows(problems),
            "phones": utterance and " ".join(utterance.phones),
            "utterance": utterance and utterance.to_json(),
        }

    stores.write_rows(output, stores.READINGS, map(row, progress(shard.entries, "Reading")))
