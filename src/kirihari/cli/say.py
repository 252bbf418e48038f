"""Speak a text, or each line of a file, with a voice."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import fields
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from kirihari.audio.wav import pcm, wav_header
from kirihari.corpus.sentences import read_lines
from kirihari.errors import ConfigError, TextError
from kirihari.files import new_file
from kirihari.render.joins import JOINS
from kirihari.render.settings import MODIFICATIONS
from kirihari.render.vocoder import VOCODERS
from kirihari.speaking.methods import METHODS
from kirihari.speaking.options import Controls, Options
from kirihari.speaking.speaker import Speaker
from kirihari.speaking.speech import Speech
from kirihari.speaking.voice import STREAMING
from kirihari.text.dictionary import load_dictionary
from kirihari.voice.stored import StoredVoice


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, help="a voice folder, such as results/voice")
    parser.add_argument("text", nargs="?")
    parser.add_argument("--file", type=Path, help="speak each line to FOLDER/0001.wav and so on")
    parser.add_argument(
        "-o", "--output", required=True, help="a WAV file; a folder with --file; - to stream"
    )
    parser.add_argument("--method", choices=METHODS)
    parser.add_argument("--kana", action="store_true", help="the text is what `read` prints")
    parser.add_argument("--speed", type=float, help="a ratio; 1.2 is faster")
    parser.add_argument("--pitch", type=float, help="semitones up or down")
    parser.add_argument("--volume", type=float, help="a ratio; 0.5 is quieter")
    parser.add_argument("--prosody-modification", choices=MODIFICATIONS)
    parser.add_argument("--join", choices=JOINS)
    parser.add_argument("--vocoder", choices=VOCODERS, help="for --method hmm")
    parser.add_argument(
        "--clarity", action="store_true", help="relax all but the focus, marked *like this*"
    )
    parser.add_argument("--clarity-strength", type=float, help="from 0 to 1; implies --clarity")
    parser.add_argument("--dictionary", type=Path, help="words to add to the voice's own")


def run(args: argparse.Namespace) -> int:
    if (args.text is None) == (args.file is None):
        raise ConfigError("Give either a text or --file.")
    given = {field.name: getattr(args, field.name, None) for field in fields(Options)}
    if args.clarity_strength is not None:
        given["clarity"] = args.clarity_strength
    options = Options(**{name: value for name, value in given.items() if value is not None})
    speaker = Speaker(StoredVoice(args.voice))
    language, rate = speaker.voice.language, speaker.voice.sample_rate
    if args.dictionary:
        speaker.voice.dictionary += load_dictionary(args.dictionary, language)
    lines = read_lines(args.file, language.encodings) if args.file else []
    if args.output == "-":
        text = "\n".join(line.text for line in lines) if args.file else args.text
        _write(sys.stdout.buffer, speaker.stream(text, options, STREAMING), rate, "")
        return 0
    if not args.file:
        _save(Path(args.output), speaker.stream(args.text, options, Controls()), rate, "")
        return 0
    spoken = 0
    for line in lines:
        path, where = Path(args.output) / f"{line.id}.wav", f"{args.file}, line {int(line.id)}: "
        try:
            _save(path, speaker.stream(line.text, options, Controls()), rate, where)
            spoken += 1
        except TextError as error:
            print(f"kirihari: {where}{error}", file=sys.stderr)
    if not spoken:
        raise TextError(f"{args.file}: Nothing to say.")
    return 0


def _save(path: Path, chunks: Iterator[Speech], sample_rate: int, where: str) -> None:
    if path.is_dir():
        raise ConfigError(f"{path} is a folder. Name a WAV file.")
    if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
        with path.open("wb") as file:
            _write(file, chunks, sample_rate, where)
        return
    with new_file(path) as draft, draft.open("wb") as file:
        count = _write(file, chunks, sample_rate, where)
        file.seek(0)
        file.write(wav_header(sample_rate, count))


def _write(file: BinaryIO, chunks: Iterator[Speech], sample_rate: int, where: str) -> int:
    """Write chunks as they come, so that memory does not grow with the text."""
    first = next(chunks)  # before any output, in case there is nothing to say
    file.write(wav_header(sample_rate))
    count = 0
    said: set[str] = set()
    for chunk in chain([first], chunks):
        for note in (note for note in chunk.notes if note not in said):
            print(f"kirihari: {where}{note}", file=sys.stderr)
            said.add(note)
        file.write(pcm(chunk.samples))
        file.flush()
        count += len(chunk.samples)
    return count
