"""Time from raw files to a voice: pjs, simulated corpora of growing size, and a 1 % addition.

Ten simulated hours need about 14 GB under --scratch.
"""

import argparse
import os
import tempfile
from pathlib import Path

from benchmarks.simulate import simulate
from benchmarks.timed_build import Build, timed_build
from kirihari.corpus.survey import survey

ADDED_SHARE = 0.01
TO_THE_VOICE = "voice_settings"  # the rule that completes it; test sets and report come after


def show(name: str, build: Build, audio_s: float) -> None:
    peak_mb = max(job.peak_mb for job in build.jobs)
    print(
        f"{name}: {audio_s / 60:.1f} min of audio in {build.wall_s:.1f} s, "
        f"{audio_s / build.wall_s:.1f} times real time; {build.cpu_s:.1f} s of CPU; "
        f"largest job {peak_mb:.0f} MB"
    )
    build.show_stages()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, nargs="*", default=[1.0, 10.0])
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--no-pjs", action="store_true", help="time only the simulated corpora")
    parser.add_argument("--scratch", type=Path, help="default: the system's temporary folder")
    args = parser.parse_args()
    pjs = Path(os.environ["KIRIHARI_DATA"]) / "corpora/pjs"
    # First, so that it is this build that compiles the kernels if they are not cached yet.
    if not args.no_pjs:
        with tempfile.TemporaryDirectory(dir=args.scratch) as scratch:
            build = timed_build(pjs, Path(scratch), args.cores, TO_THE_VOICE)
        show("pjs", build, sum(entry.duration_s for entry in survey(pjs, "ja").entries))
    for hours in args.hours:
        with tempfile.TemporaryDirectory(dir=args.scratch) as scratch:
            corpus, results = Path(scratch, "corpus"), Path(scratch, "results")
            audio_s = simulate(pjs, "ja", corpus, hours)
            whole = timed_build(corpus, results, args.cores, TO_THE_VOICE)
            show(f"{hours:g} simulated hours", whole, audio_s)
            added_s = simulate(pjs, "ja", corpus, ADDED_SHARE * hours)
            addition = timed_build(corpus, results, args.cores, TO_THE_VOICE)
            share = addition.wall_s / whole.wall_s
            show(f"Adding {ADDED_SHARE:.0%}, in {share:.1%} of that time", addition, added_s)


if __name__ == "__main__":
    main()
