"""CPU time to survey a corpus of 118,000 tiny recordings, beside merely listing its files."""

import argparse
import io
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile

from kirihari.corpus.listing import fingerprint
from kirihari.corpus.survey import survey

FILES_PER_FOLDER = 1000
MISTYPED_EVERY = 20  # each of these needs a nearest-name hint


def write_corpus(folder: Path, count: int, beside: bool) -> None:
    wav = io.BytesIO()
    soundfile.write(wav, np.zeros(160), 16000, format="WAV")
    lines = []
    for number in range(count):
        path = folder / f"day{number // FILES_PER_FOLDER}" / f"u{number:06d}.wav"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(wav.getvalue())
        name = path.stem if number % MISTYPED_EVERY else f"u_{number}"
        text = f"まもなく{number}番線に電車が参ります。"
        if beside:
            path.with_name(f"{name}.txt").write_text(text, "utf-8")
        else:
            lines.append(f"{name}:{text},マモナクイチバンセンニデンシャガマイリマス。\n")
    (folder / "transcript.txt").write_text("".join(lines), "utf-8")


def report(name: str, run: Callable[[], object]) -> None:
    start = time.process_time()
    run()
    print(f"{name}\t{time.process_time() - start:.1f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=118_000)
    parser.add_argument("--beside", action="store_true", help="a text file for each recording")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        corpus, cache = Path(scratch, "corpus"), Path(scratch, "headers.parquet")
        write_corpus(corpus, args.count, args.beside)
        report("listing the files", lambda: fingerprint(corpus))
        report("first survey", lambda: survey(corpus, "ja", cache=cache))
        report("second survey", lambda: survey(corpus, "ja", cache=cache))


if __name__ == "__main__":
    main()
