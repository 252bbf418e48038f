"""The script of a long take: plain lines, with no ids."""

import re
from collections.abc import Sequence

from kirihari.corpus.layouts.rows import Parsed, Row

# A longer line is a paragraph, which nobody says in one stretch.
_PARAGRAPH_CHARACTERS = 120
_SENTENCE = re.compile(r"[^。！？!?]+[。！？!?]*[」』”’）)]*")


def read(name: str, lines: Sequence[str]) -> Parsed:
    """Lines are named after the script and their line number, as in `chapter1_0007`."""
    rows = []
    for number, line in enumerate(lines, 1):
        if any(character.isalnum() for character in line):
            row = Row(f"{name}_{number:04d}", line.strip(), number)
            rows += sentences(row) if len(row.text) > _PARAGRAPH_CHARACTERS else [row]
    return Parsed("a script of plain lines", rows)


def sentences(row: Row) -> list[Row]:
    """A row for each sentence of a paragraph."""
    found = [text.strip() for text in _SENTENCE.findall(row.text) if text.strip()]
    if len(found) < 2:
        return [row]
    return [Row(f"{row.name}_{n:03d}", text, row.line) for n, text in enumerate(found, 1)]
