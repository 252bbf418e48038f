"""Audacity's exported labels, named after their recording: `start<TAB>end<TAB>text`."""

import re
from collections.abc import Sequence

from kirihari.corpus.layouts.rows import Parsed, Row, each_line

_LINE = re.compile(r"(\d{1,6}[.,]\d+)\t(\d{1,6}[.,]\d+)(?:\t(.*))?")


def read(name: str, lines: Sequence[str]) -> Parsed | None:
    def row(line: str, number: int) -> Row | None:
        if not (match := _LINE.fullmatch(line)):
            return None
        start_s, end_s = (float(time.replace(",", ".")) for time in match.group(1, 2))
        label = f"{name.rpartition('/')[2]}_{number:04d}"
        return Row(name, (match[3] or "").strip(), number, id=label, span_s=(start_s, end_s))

    parsed = each_line("Audacity labels (start, end, text)", lines, row)
    return parsed if len(parsed.rows) > len(parsed.unread) else None
