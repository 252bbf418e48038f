"""JSUT's `id:text`, ITA's `id:text,カタカナ`, and ROHAN's, which adds ruby in brackets."""

import re
from collections.abc import Sequence
from dataclasses import replace

from kirihari.corpus.layouts.rows import Parsed, Row, each_line, is_kana

_LINE = re.compile(r"([^:：]{1,255})[:：](.*)")
_RUBY = re.compile(r"(?<=\w)[(（][ぁ-ゖァ-ヺー]+[)）]")
_COMMA = re.compile("[,，;\t]")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"(?:[,;\t]"?((?:[^"]|"")*+)"?)?')
_REMARK = re.compile(r"[,;\t][ァ-ヺー、。？！]{4,}+([,;\t][^,;\t]*+)$")
_PADDING = re.compile(r"(?<=[。？！ァ-ヺー])[,;]++$")
_NOT_IN_READING = re.compile("[ぁ-ゖ一-鿿]")


def read(lines: Sequence[str]) -> Parsed:
    parsed = each_line("JSUT (id:text)", [_unquoted(line) for line in lines], _row)
    layout, rows = parsed.layout, parsed.rows
    # One line cannot tell a reading from text that ends in kana, so the file decides.
    for trial in (rows, (_without_remark(row) for row in rows)):
        candidates = list(trial)
        if 2 * sum(_has_reading(row.text) for row in candidates) > len(rows):
            layout, rows = "ITA (id:text,kana)", [_with_reading(row) for row in candidates]
            break
    if 2 * sum(bool(_RUBY.search(row.text)) for row in rows) > len(rows):
        layout = "ROHAN (id:text with ruby,kana)"
        rows = [replace(row, text=_RUBY.sub("", row.text)) for row in rows]
    return Parsed(layout, rows, parsed.unread)


def _unquoted(line: str) -> str:
    """Undo a trip through a spreadsheet, which quotes cells and pads rows with separators."""
    if line.startswith('"') and (match := _QUOTED.fullmatch(line.rstrip(",; \t"))):
        line = ",".join(filter(None, match.groups())).replace('""', '"')
    return _PADDING.sub("", line) if line.endswith((",", ";")) else line


def _row(line: str, number: int) -> Row | None:
    match = _LINE.fullmatch(line)
    return Row(match[1].strip(), match[2].strip(), number) if match else None


def _split(text: str) -> tuple[str, str]:
    """Cut at the comma before the reading. Either side may hold commas of its own."""
    commas = [match.start() for match in _COMMA.finditer(text)]
    if not commas:
        return text, ""
    if len(commas) == 1:
        return text[: commas[0]].strip(), text[commas[0] + 1 :].strip()
    spelt_until = max((match.end() for match in _NOT_IN_READING.finditer(text)), default=0)
    possible = [place for place in commas if place >= spelt_until] or commas[-1:]
    # A reading is at least as long as its text, so the cut is the one nearest the middle.
    cut = min(possible, key=lambda place: abs(2 * place - len(text)))
    return text[:cut].strip(), text[cut + 1 :].strip()


def _without_remark(row: Row) -> Row:
    """Drop a column that was added after a katakana reading."""
    match = _REMARK.search(row.text)
    return Row(row.name, row.text[: match.start(1)], row.line) if match else row


def _has_reading(line: str) -> bool:
    text, reading = _split(line)
    # Text often ends in hiragana, and seldom in a clause of katakana.
    share = 1.0 if _NOT_IN_READING.search(reading) else 0.5
    return is_kana(reading) and len(reading) >= share * len(_RUBY.sub("", text))


def _with_reading(row: Row) -> Row:
    text, reading = _split(row.text)
    # A reading with a slip in it is still the reading, to be reported as a bad one.
    if not is_kana(reading) and 2 * sum(map(is_kana, reading)) < len(reading.replace("ー", "")):
        return row
    return Row(row.name, text, row.line, reading)
