"""Decides which recordings are long takes, and which script was read in each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from kirihari.corpus.names import ancestors, folder_of, natural_order, stem_of
from kirihari.corpus.transcripts import Transcript


def match_scripts(
    long: Iterable[str], short: Iterable[str], scripts: Sequence[Transcript]
) -> list[tuple[list[str], list[Transcript]]]:
    """Groups of recordings, with their scripts, both in name order.

    `long` and `short` are the recordings that have no text yet. A recording takes the script with
    its own name, else one whose name begins its own, else those in the nearest folder. A short one
    needs a script with its name, or to be numbered in a series with a take.
    """
    named, by_stem, by_folder = defaultdict(list), defaultdict(list), defaultdict(list)
    for number, script in enumerate(scripts):
        by_stem[stem_of(script.name).rpartition(".")[0]].append(number)
        if script.recording:
            named[script.recording].append(number)
        else:
            for folder in ancestors(folder_of(script.name)):
                by_folder[folder].append(number)

    def nearest(recording: str) -> list[int]:
        stem = stem_of(recording)
        # "day1" begins "day1_b" and not "day12".
        ends = (end for end in range(len(stem), 0, -1) if not stem[end - 1 : end + 1].isdigit())
        prefixed = next((by_stem[stem[:end]] for end in ends if stem[:end] in by_stem), [])
        for folder in ancestors(folder_of(recording)):
            if prefixed:
                near = [number for number in prefixed if scripts[number].name.startswith(folder)]
            else:
                near = by_folder.get(folder, [])
            if near:
                return [n for n in near if folder_of(scripts[n].name) == folder] or near
        return []

    chosen = {recording: tuple(named.get(recording) or nearest(recording)) for recording in long}
    series = {_series(take): numbers for take, numbers in chosen.items() if take not in named}
    for recording in short:
        chosen[recording] = tuple(named.get(recording) or series.get(_series(recording), ()))
    groups = defaultdict(list)
    for recording in sorted(chosen, key=natural_order):
        if chosen[recording]:
            groups[chosen[recording]].append(recording)
    return [
        (takes, sorted((scripts[n] for n in numbers), key=lambda s: natural_order(s.name)))
        for numbers, takes in groups.items()
    ]


def _series(recording: str) -> str:
    return folder_of(recording) + re.sub(r"\d+", "0", stem_of(recording))
