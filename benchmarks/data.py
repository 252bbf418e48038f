"""Where the public corpora are, and the sentences that figures are reported on."""

import os
import sys
from pathlib import Path

import pyarrow.parquet as pq

from benchmarks.judges import Audio
from kirihari.audio.condition import high_pass
from kirihari.audio.source import read_mono


def public_data() -> Path:
    folder = os.environ.get("KIRIHARI_DATA")
    if not folder:
        sys.exit("Set KIRIHARI_DATA to the folder that holds corpora/ and texts/.")
    return Path(folder)


def ita_sentences() -> list[str]:
    """Every 16th of the 324 recitation sentences of the ITA corpus."""
    lines = (public_data() / "texts/ita.txt").read_text(encoding="utf-8").splitlines()
    return [line.partition(":")[2].rpartition(",")[0] for line in lines[-324::16]]


def held_out(results: Path, corpus: str) -> list[tuple[str, str, Audio]]:
    """The id, text and high-passed recording of each held-out utterance of a finished build."""
    found = []
    for row in pq.read_table(results / "utterances.parquet").to_pylist():
        if (results / f"testsets/holdout/{row['id']}.wav").exists():
            samples, rate = read_mono(public_data() / "corpora" / corpus / row["audio"])
            found.append((row["id"], row["text"], (high_pass(samples, rate), rate)))
    return found


def open_jtalk(text: str) -> Audio:
    import pyopenjtalk

    samples, rate = pyopenjtalk.tts(text)
    return samples / 32768, rate
