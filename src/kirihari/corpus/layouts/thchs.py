"""THCHS-30's `id.wav.trn`: words, pinyin and phones on three lines."""

from collections.abc import Sequence

from kirihari.corpus.layouts.rows import Parsed, Row, is_pinyin, join_words

_LAYOUT = "THCHS-30 (words, pinyin, phones)"


def read(name: str, lines: Sequence[str]) -> Parsed | None:
    match [line.strip() for line in lines if line.strip()]:
        case [words, pinyin, phones] if is_pinyin(pinyin) and phones.isascii():
            return Parsed(_LAYOUT, [Row(name, join_words(words), 1, " ".join(pinyin.split()))])
        # Its train, dev and test folders hold only pointers to the transcripts in data/.
        case [pointer] if pointer.isascii() and pointer.endswith(".trn"):
            return Parsed(_LAYOUT, ())
    return None
