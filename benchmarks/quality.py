"""How the voices sound to the judges, beside the recordings and Open JTalk in the same run.

    python -m benchmarks.quality FOLDER [--only pjs]

Builds pjs and aishell3-ssb0139 with holdout=10 under FOLDER, unless they are up to date there.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import soundfile

from benchmarks import judges
from benchmarks.data import held_out, ita_sentences, open_jtalk, public_data
from benchmarks.judges import Audio
from kirihari import Voice

CORPORA = {"pjs": "ja", "aishell3-ssb0139": "zh"}


def report(
    name: str,
    audios: Sequence[Audio],
    texts: Sequence[str],
    language: str,
    recordings: Sequence[Audio] = (),
) -> None:
    scores = [judges.naturalness(audio) for audio in audios]
    errors = [judges.error_rate(a, text, language) for a, text in zip(audios, texts, strict=True)]
    cells = [name, f"{np.mean(scores):.2f}", f"{np.mean(errors):.1f} %", ""]
    if recordings:
        pairs = [judges.paired_f0(*two) for two in zip(audios, recordings, strict=True)]
        cells[-1] = "{:.2f} ({:.1f} st)".format(*judges.pitch_agreement(pairs))
    print(f"| {' | '.join(cells)} |", flush=True)


def measure(corpus: str, results: Path) -> None:
    language = CORPORA[corpus]
    voice = Voice.load(results / "voice")

    def say(text: str) -> Audio:
        return voice.say(text).samples, voice.sample_rate

    ids, texts, recordings = zip(*held_out(results, corpus), strict=True)
    spoken = [soundfile.read(results / f"testsets/holdout/{name}.wav") for name in ids]
    report(f"{corpus}, held-out: kirihari", spoken, texts, language, recordings)
    report(f"{corpus}, held-out: recordings", recordings, texts, language)
    if language == "ja":
        peer = [open_jtalk(text) for text in texts]
        report(f"{corpus}, held-out: Open JTalk", peer, texts, language, recordings)
        for name, speak in (("kirihari", say), ("Open JTalk", open_jtalk)):
            audios = [speak(text) for text in ita_sentences()]
            report(f"{corpus}, ITA: {name}", audios, ita_sentences(), language)


def describe(corpus: str, results: Path) -> None:
    """The figures that need no judge."""
    rows = pq.read_table(results / "utterances.parquet").to_pylist()
    used = [row for row in rows if row["status"] == "used"]
    voice = Voice.load(results / "voice")
    own = [u.recording == row["id"] for row in used[::3] for u in voice.say(row["text"]).units]
    figures = json.loads((results / "evaluation.json").read_text())
    del figures["segment_phones"]
    others = len(rows) - len(held_out(results, corpus))
    print(f"\n{corpus}: {len(used)} of {others} utterances used")
    print(f"  a recorded sentence, from its text, is {np.mean(own):.0%} its own recording")
    print("\n".join(f"  {name}: {value}" for name, value in figures.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=CORPORA)
    args = parser.parse_args()
    corpora = [args.only] if args.only else list(CORPORA)
    for corpus in corpora:
        build = ["build", str(public_data() / "corpora" / corpus), "--language", CORPORA[corpus]]
        build += ["-o", str(args.folder / corpus), "--holdout", "10"]
        subprocess.run([sys.executable, "-m", "kirihari", *build], check=True)
    print("| Set and speaker | Predicted naturalness | Phone or syllable error | F0 correlation |")
    print("|---|---|---|---|")
    for step in (measure, describe):
        for corpus in corpora:
            step(corpus, args.folder / corpus)


if __name__ == "__main__":
    main()
