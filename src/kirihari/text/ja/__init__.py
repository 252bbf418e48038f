"""Japanese: Open JTalk's dictionary, with learned readings, accents, links and pauses."""

from dataclasses import replace
from pathlib import Path

from kirihari.text.ja import notation
from kirihari.text.ja.analysis import analyse
from kirihari.text.ja.phones import PHONES, is_consonant
from kirihari.text.ja.transcript import impose_reading
from kirihari.text.ja.words import PARTS_OF_SPEECH, make_words
from kirihari.text.language import Dictionary, UserWord
from kirihari.text.phones import Manner, Phone
from kirihari.text.utterance import Utterance


class Japanese:
    code = "ja"
    name = "Japanese"
    phones = PHONES
    parts_of_speech = PARTS_OF_SPEECH
    context_features = ("accent", "link", "question", "pos")
    encodings = ("cp932", "euc_jp")
    test_set = Path(__file__).with_name("test_set.tsv")

    def read(self, text: str, dictionary: Dictionary = ()) -> Utterance:
        return self.read_transcript(text)

    def read_transcript(
        self, text: str, reading: str = "", accent: int | None = None, dictionary: Dictionary = ()
    ) -> Utterance:
        morphemes = analyse(text)
        words = make_words(impose_reading(morphemes, reading) if reading else morphemes)
        if words:
            words[-1] = replace(words[-1], pause=False)
        return Utterance(tuple(words))

    def parse(self, text: str) -> Utterance:
        return notation.parse(text)

    def notate(self, text: str, dictionary: Dictionary = (), citation: bool = False) -> str:
        return self.spell(self.read(text, dictionary))

    def spell(self, utterance: Utterance) -> str:
        return notation.spell(utterance)

    def check_word(self, word: UserWord) -> None:
        pass

    def bans_join(self, left: Phone, right: Phone) -> bool:
        return is_consonant(left) and right.manner == Manner.VOWEL


LANGUAGE = Japanese()
