"""Turns a folder's files into entries, takes and problems, each with an id of its own."""

import os
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kirihari.corpus import limits
from kirihari.corpus.headers import Headers
from kirihari.corpus.layouts.script import sentences
from kirihari.corpus.listing import AUDIO_SUFFIXES, File, list_files
from kirihari.corpus.names import Hints, Ids, Recordings, stem_of, without_suffix
from kirihari.corpus.pairing import Pair, pair_up
from kirihari.corpus.records import Entry, Problem, Take
from kirihari.corpus.scripts_for_takes import match_scripts
from kirihari.corpus.speakers import choose_speakers, speaker_of
from kirihari.corpus.transcripts import Transcript, read_transcripts
from kirihari.errors import CorpusError

_NAMES_SHOWN = 5


class Inventory:
    """What a corpus holds, before corrections. Usable utterances get their ids first."""

    def __init__(
        self,
        folder: Path,
        encodings: Sequence[str],
        *,
        skip: tuple[Path, ...],
        speaker: str | None,
        cache: Path | None,
        digests: bool,
    ) -> None:
        self.entries: list[Entry] = []
        self.takes: list[Take] = []
        self.problems: list[Problem] = []
        self.labels: dict[str, Path] = {}  # by id: timed labels that came with a recording
        self._folder, self._speaker, self._digests = folder, speaker, digests
        self._ids = Ids()
        self._rejected: list[tuple[str, str, str]] = []

        files = [file for file in list_files(folder, skip) if self._is_reachable(file)]
        audio = [file for file in files if file.suffix in AUDIO_SUFFIXES]
        self._recordings = Recordings(file.relative for file in audio)
        self._headers = Headers(folder, audio, cache)
        self._texts = read_transcripts(folder, files, self._recordings, encodings)
        self.sources = self._texts.sources
        self.problems += self._texts.problems

        pairing = pair_up(self._texts.lists, self._recordings)
        paired = {pair.recording for pair in pairing.pairs}
        spare = [name for name in self._recordings.all if name not in paired]
        groups = self._find_takes(spare, pairing.unpaired)
        if not pairing.pairs and not groups:
            raise self._no_pairs(pairing.unpaired)
        speakers = [self._speaker_of(pair) for pair in pairing.pairs]
        speakers += (self._speaker_of(line) for _, lines in groups for line in lines)
        self._chosen = choose_speakers(speakers, speaker)

        for pair in pairing.pairs:
            self._add_pair(pair)
        for recordings, lines in groups:
            self._add_take(recordings, lines)
        self._explain_the_rest(spare, pairing.unpaired, groups)
        self.problems += (Problem(self._ids.take(name), *rest) for name, *rest in self._rejected)
        self._headers.save()

    def _is_reachable(self, file: File) -> bool:
        name = os.fsencode(file.relative).decode(errors="backslashreplace")
        if name != file.relative:
            message = f"{name}: the name is not UTF-8. Unpack the archive with its own encoding."
        elif file.error:
            message = f"{name or self._folder} cannot be read: {file.error}."
        else:
            return True
        if file.suffix in AUDIO_SUFFIXES:
            self._rejected.append((without_suffix(name), "unreadable audio", message))
        else:
            self.problems.append(Problem(name, "unreadable file", message, rejects=False))
        return False

    def _find_takes(
        self, spare: list[str], unpaired: list[Pair]
    ) -> list[tuple[list[str], list[Pair]]]:
        scripts = self._texts.scripts
        if not scripts and not unpaired:
            return []
        long = {name for name in spare if self._is_long(name)}
        short = [name for name in spare if name not in long]
        if all(script.recording for script in scripts):
            # Part of a list may have been recorded line by line, and the rest in takes.
            rests: dict[tuple[str, str], list] = {}
            for pair in unpaired:
                if not pair.kind:
                    rests.setdefault((pair.transcript.name, pair.transcript.sheet), []).append(
                        pair.row
                    )
            scripts = scripts + [
                Transcript(name, rows, sheet)
                for (name, sheet), rows in rests.items()
                if len(rows) > 1
            ]
        return [
            (takes, [Pair(row, script, takes[0]) for script in read for row in script.rows])
            for takes, read in match_scripts(long, short, scripts)
        ]

    def _is_long(self, recording: str) -> bool:
        return self._headers.get(recording).duration_s > limits.MAX_UTTERANCE_S

    def _speaker_of(self, pair: Pair) -> str:
        return speaker_of(pair.row.speaker, pair.recording, pair.transcript.name, self._speaker)

    def _name_of(self, recording: str) -> str:
        unique = self._recordings.is_unique(recording)
        return stem_of(recording) if unique else without_suffix(recording)

    def _add_pair(self, pair: Pair) -> None:
        row, recording = pair.row, pair.recording
        name = row.id or self._name_of(recording)
        is_ours = self._speaker_of(pair) in self._chosen and not pair.kind
        if is_ours and not row.span_s and self._is_long(recording):
            lines = sentences(replace(row, name=name))
            if len(lines) > 1:
                rows = (replace(line, speaker=row.speaker) for line in lines)
                self._add_take([recording], [replace(pair, row=line) for line in rows])
                return
        if not self._has_text(name, pair) or not (whole := self._whole(name, recording)):
            return
        start, end = 0, whole.end_sample
        if row.span_s:
            start_s, end_s = row.span_s
            if not 0 <= start_s < min(end_s, whole.duration_s):
                cause = f"{start_s:g} to {end_s:g} s is not a span of {recording}."
                self._rejected.append((name, "bad row", f"{pair.origin}: {cause}"))
                return
            start, end = (round(min(s, whole.duration_s) * whole.sample_rate) for s in row.span_s)
        if (duration_s := (end - start) / whole.sample_rate) > limits.MAX_UTTERANCE_S:
            message = (
                f"{pair.origin}: it lasts {duration_s:.0f} s in {recording}, and the limit for one "
                f"utterance is {limits.MAX_UTTERANCE_S:g} s. Give the recording a script of "
                "several lines, and it will be split."
            )
            self._rejected.append((name, "too long", message))
            return
        self.entries.append(self._entry(name, pair, whole, start, end))
        if recording in self._texts.labels and not row.span_s:
            self.labels[self.entries[-1].id] = self._folder / self._texts.labels[recording]

    def _add_take(self, recordings: list[str], lines: list[Pair]) -> None:
        wholes = (self._whole(self._name_of(recording), recording) for recording in recordings)
        parts = tuple(replace(whole, id=self._ids.take(whole.id)) for whole in wholes if whole)
        silent = Entry("", self._folder / recordings[0], "")
        named = ((line.row.id or without_suffix(line.row.name), line) for line in lines)
        kept = (
            self._entry(name, line, silent) for name, line in named if self._has_text(name, line)
        )
        self.takes.append(Take(parts, tuple(kept)))

    def _has_text(self, name: str, pair: Pair) -> bool:
        row = pair.row
        if (speaker := self._speaker_of(pair)) not in self._chosen:
            whose = f"{speaker}'s" if speaker else f"not marked as {self._speaker}'s"
            kind, cause = limits.OTHER_SPEAKER, f"{pair.recording} is {whose}."
        elif pair.kind:
            kind, cause = pair.kind, pair.cause
        elif row.error:
            kind, cause = "bad row", row.error
        elif not row.text and not row.reading:
            kind, cause = limits.NO_TEXT, f"the text for {pair.recording} is empty."
        elif max(len(row.text), len(row.reading) // 8) > limits.MAX_TEXT_CHARACTERS:
            kind = "too long"
            cause = f"it is over the limit of {limits.MAX_TEXT_CHARACTERS:,} characters. Split it."
        else:
            return True
        self._rejected.append((name, kind, f"{pair.origin}: {cause}"))
        return False

    def _whole(self, name: str, recording: str) -> Entry | None:
        header = self._headers.get(recording, self._digests)
        if header.error:
            self._rejected.append((name, "unreadable audio", header.error))
            return None
        return Entry(
            name,
            self._folder / recording,
            "",
            date=header.date,
            origin=recording,
            sample_rate=header.sample_rate,
            end_sample=header.samples,
            digest=header.digest,
        )

    def _entry(self, name: str, pair: Pair, audio: Entry, start: int = 0, end: int = 0) -> Entry:
        row, id = pair.row, self._ids.take(name)
        for warning in row.warnings:
            self.problems.append(Problem(id, "ignored value", f"{pair.origin}: {warning}", False))
        return Entry(
            id,
            audio.audio,
            _composed(row.text or row.reading),
            _composed(row.reading),
            row.accent,
            row.batch,
            row.date or audio.date,
            row.genre,
            pair.origin,
            audio.sample_rate,
            start,
            end,
            audio.digest,
        )

    def _explain_the_rest(
        self, spare: list[str], unpaired: list[Pair], groups: list[tuple[list[str], list[Pair]]]
    ) -> None:
        takes = {recording for recordings, _ in groups for recording in recordings}
        read = {id(line.row) for _, lines in groups for line in lines}
        spare = [recording for recording in spare if recording not in takes]
        for recording in spare:
            message = f"{recording}: no transcript has a text for it."
            if recording in self._texts.labels:
                message += f" {self._texts.labels[recording]} holds phones, not text."
            self._rejected.append((self._name_of(recording), limits.NO_TEXT, message))
        for copy, used in self._recordings.copies.items():
            message = f"{copy} has the same name as {used}, which is used in its place."
            self._rejected.append((copy, limits.COPY, message))
        hints = Hints(spare)
        scripts = (Pair(row, script) for script in self._texts.scripts for row in script.rows)
        for pair in (*unpaired, *scripts):
            if id(pair.row) not in read:
                name = pair.row.name
                cause = pair.cause or f'no recording for "{name}".{hints.sentence(name)}'
                kind = pair.kind or limits.NO_RECORDING
                self._rejected.append(
                    (pair.row.id or stem_of(name), kind, f"{pair.origin}: {cause}")
                )

    def _no_pairs(self, unpaired: list[Pair]) -> CorpusError:
        names = [pair.row.name for pair in unpaired]
        names += (row.name for script in self._texts.scripts for row in script.rows)
        files = [f"{source.name} as {source.layout}" for source in self.sources]
        causes = [f"{pair.origin}: {pair.cause}" for pair in unpaired if pair.cause]
        causes += [message for _, _, message in self._rejected]
        causes += [problem.message for problem in self.problems]
        lines = [
            f"No recording in {self._folder} could be paired with a text.",
            f"Recordings: {_sample(self._recordings.all)}",
            f"Names in transcripts: {_sample(names)}",
            f"Text files read: {_sample(files)}",
            *causes[:_NAMES_SHOWN],
            'Name each recording in a transcript, as in "a001:text" for a001.wav.',
        ]
        return CorpusError("\n  ".join(lines))


def _sample(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(name[:100] for name in names[:_NAMES_SHOWN]) + more or "none"


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
