"""The record that passes from one step of reading to the next."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate


@dataclass(frozen=True)
class Morpheme:
    surface: str
    moras: tuple[str, ...]  # never empty
    pos: str = "名詞"  # the dictionary's part of speech
    detail: str = "一般"  # and its subclasses, joined by "-"
    lemma: str = ""
    conjugation: str = "*"
    form: str = "*"
    accent: int = 0  # its accent type when said alone
    rule: str = "*"  # how it changes the accent of what it follows (Sagisaka and Sato's classes)
    second_tag: str = ""  # Sudachi's part of speech, or "inside" if its word started earlier
    second_spelling: str = ""  # Sudachi's reading, if it found the same word
    starts_phrase: bool = True
    nucleus: int = 0  # which of its moras carries the phrase's accent; 0 if none does
    punctuation: str = ""  # the marks written after it
    settled: bool = False  # its reading is that of a compound it is part of
    from_user: bool = False  # a user dictionary gave its reading
    fixed_accent: bool = False  # and its accent
    link: int = 0
    pause_probability: float = 0.0
    alternatives: tuple[tuple[str, ...], ...] = ()

    @property
    def kana(self) -> str:
        return "".join(self.moras)

    @cached_property
    def tag(self) -> str:
        return f"{self.pos}-{self.detail}"

    @property
    def is_function_word(self) -> bool:
        return self.pos in ("助詞", "助動詞")

    @property
    def breaks(self) -> bool:
        """Whether its punctuation asks for a pause. Quotation marks and ・ do not."""
        return bool(self.punctuation and self.punctuation.strip("「」『』“”‘’\"'〈〉《》・= "))

    @cached_property
    def kind(self) -> str:
        """Its class; for a particle, an auxiliary or the like, the word itself."""
        closed = (
            self.is_function_word or self.detail.startswith("非自立") or self.tag == "動詞-接尾"
        )
        return self.lemma + self.tag if closed else self.tag

    @property
    def shape(self) -> str:
        """Flat, or accented at its start, its middle or its end."""
        if self.accent in (0, 1):
            return str(self.accent)
        return "end" if self.accent == len(self.moras) else "mid"

    def but(self, **changes: object) -> "Morpheme":
        """As `dataclasses.replace`, which is too slow here. Not for the part of speech or lemma,
        since `tag` and `kind` are copied too.
        """
        other = object.__new__(Morpheme)
        object.__setattr__(other, "__dict__", self.__dict__ | changes)
        return other

    def said_as(self, moras: tuple[str, ...]) -> "Morpheme":
        """The same word with another reading, and its accents kept inside it."""
        return self.but(
            moras=moras,
            accent=min(self.accent, len(moras)),
            nucleus=min(self.nucleus, len(moras)),
        )


EDGE = Morpheme("^", ("^",), "^", "")  # what lies beyond either end of a sentence or a phrase


def phrase_spans(morphemes: list[Morpheme]) -> list[tuple[int, int]]:
    """The first morpheme of each accent phrase, and one past its last."""
    starts = [i for i, morpheme in enumerate(morphemes) if morpheme.starts_phrase or i == 0]
    return list(zip(starts, [*starts[1:], len(morphemes)], strict=False))


def character_starts(morphemes: list[Morpheme]) -> tuple[str, list[int]]:
    """The sentence as its morphemes spell it, and where each of them starts."""
    spelt = [morpheme.surface + morpheme.punctuation for morpheme in morphemes]
    return "".join(spelt), [0, *accumulate(map(len, spelt))][:-1]
