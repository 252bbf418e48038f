"""Mandarin."""

import re
from dataclasses import replace
from pathlib import Path

from kirihari.text.language import Dictionary, UserWord
from kirihari.text.phones import Phone
from kirihari.text.utterance import Break, Utterance, Word
from kirihari.text.zh import phones, pinyin


class Mandarin:
    code = "zh"
    name = "Mandarin"
    phones = phones.PHONES
    parts_of_speech: tuple[str, ...] = ()
    context_features: tuple[str, ...] = ("tone", "question", "pos")
    encodings: tuple[str, ...] = ("gb18030", "big5")
    test_set = Path(__file__).with_name("test_set.tsv")

    def read(self, text: str, dictionary: Dictionary = ()) -> Utterance:
        return self.read_transcript(text)

    def read_transcript(
        self, text: str, reading: str = "", accent: int | None = None, dictionary: Dictionary = ()
    ) -> Utterance:
        from pypinyin import Style, lazy_pinyin

        hanzi = "".join(re.findall("[一-鿿]", text))
        labels = pinyin.labels(reading or " ".join(lazy_pinyin(hanzi, Style.TONE3)))
        words = [
            Word(
                hanzi[at : at + 2],
                tuple(map(pinyin.syllable, labels[at : at + 2])),
                boundary=Break.PHRASE,
            )
            for at in range(0, len(labels), 2)
        ]
        if words:
            words[-1] = replace(words[-1], boundary=Break.SENTENCE)
        return Utterance(tuple(words))

    def parse(self, notation: str) -> Utterance:
        return self.read_transcript("", notation)

    def notate(self, text: str, dictionary: Dictionary = (), citation: bool = False) -> str:
        return self.spell(self.read(text, dictionary))

    def spell(self, utterance: Utterance) -> str:
        return " ".join(syllable.label for syllable in utterance.syllables)

    def check_word(self, word: UserWord) -> None:
        pinyin.labels(word.reading)

    def bans_join(self, left: Phone, right: Phone) -> bool:
        return phones.bans_join(left, right)


LANGUAGE = Mandarin()
