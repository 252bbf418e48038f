"""AISHELL-3's `content.txt`: a file name, then each character followed by its pinyin."""

from collections.abc import Sequence

from kirihari.corpus.layouts.rows import Parsed, Row, each_line


def read(lines: Sequence[str]) -> Parsed:
    return each_line("AISHELL-3 (id, then characters with pinyin)", lines, _row)


def _row(line: str, number: int) -> Row | None:
    name, *words = line.split()
    characters, syllables = words[::2], words[1::2]
    if not words or len(characters) != len(syllables):
        return None
    if any(word.isascii() or len(word) > 2 for word in characters):
        return None
    if not all(word[0].isascii() and word[0].isalpha() for word in syllables):
        return None
    return Row(name, "".join(characters), number, reading=" ".join(syllables))
