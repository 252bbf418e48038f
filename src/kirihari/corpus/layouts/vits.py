"""Style-Bert-VITS2's `esd.list`, and GPT-SoVITS's list: `path|speaker|language|text`."""

import re
from collections.abc import Sequence

from kirihari.corpus.layouts.rows import Parsed, Row, each_line

_LANGUAGE = re.compile("[A-Za-z]{2,3}")


def read(lines: Sequence[str]) -> Parsed:
    return each_line("Style-Bert-VITS2 (path|speaker|language|text)", lines, _row)


def _row(line: str, number: int) -> Row | None:
    match [field.strip() for field in line.split("|")]:
        # The seven fields are those of a preprocessed list, which adds phones and tones.
        case [path, speaker, language, text] | [path, speaker, language, text, _, _, _]:
            if _LANGUAGE.fullmatch(language):
                return Row(path, text, number, speaker=speaker)
    return None
