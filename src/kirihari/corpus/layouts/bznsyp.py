"""BZNSYP: a line of id and text with prosody marks, then an indented line of pinyin."""

from collections.abc import Sequence
from dataclasses import replace

from kirihari.corpus.layouts.rows import PINYIN, Parsed, Row

_LAYOUT = "BZNSYP (id and text, then a line of pinyin)"


def read(lines: Sequence[str]) -> Parsed:
    rows: list[Row] = []
    unread: list[int] = []
    for number, line in enumerate(lines, 1):
        words = line.split()
        if not words:
            continue
        if 2 * sum(bool(PINYIN.fullmatch(word)) for word in words) > len(words):
            if rows and not rows[-1].reading and (not unread or unread[-1] < rows[-1].line):
                rows[-1] = replace(rows[-1], reading=" ".join(words))
            else:
                unread.append(number)
        elif len(words) > 1:
            rows.append(Row(words[0], " ".join(words[1:]), number))
        else:
            unread.append(number)
    if 2 * sum(bool(row.reading) for row in rows) <= len(rows):
        return Parsed(_LAYOUT, ())
    return Parsed(_LAYOUT, rows, unread)
