"""Festvox's `txt.done.data`: `( id "text" )`."""

import re
from collections.abc import Sequence

from kirihari.corpus.layouts.rows import Parsed, Row, each_line

_LINE = re.compile(r'\(\s*([^\s"]+)\s+"(.*)"\s*\)')


def read(lines: Sequence[str]) -> Parsed:
    return each_line('festvox (( id "text" ))', lines, _row)


def _row(line: str, number: int) -> Row | None:
    match = _LINE.fullmatch(line)
    return Row(match[1], re.sub(r'\\(["\\])', r"\1", match[2]).strip(), number) if match else None
