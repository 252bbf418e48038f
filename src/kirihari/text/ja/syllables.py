"""Moras to syllables: long vowels take their sound, and high vowels lose their voice."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from kirihari.text.ja.kana import LONG, MORA_PHONES
from kirihari.text.ja.phones import PHONES, is_consonant
from kirihari.text.utterance import Syllable

# A vowel keeps its voice between two like fricatives, which would otherwise run together.
_RUN_TOGETHER = {("s", "s"), ("s", "sh")} | {
    (left, right) for left in ("h", "f") for right in ("h", "f", "hy")
}


def make_syllables(moras: Iterable[str], before: str = "a") -> list[Syllable]:
    """`before` is the phone that a leading ー would lengthen."""
    syllables = []
    for mora in moras:
        phones = (before,) if mora == LONG else MORA_PHONES[mora]
        syllables.append(Syllable(mora, phones))
        before = phones[-1]
    return syllables


def can_devoice(syllable: Syllable) -> bool:
    return syllable.phones[-1] in ("i", "u")


def is_devoiced(syllable: Syllable) -> bool:
    return syllable.phones[-1] in ("I", "U")


def devoiced(syllable: Syllable) -> Syllable:
    return replace(syllable, phones=(*syllable.phones[:-1], syllable.phones[-1].upper()))


def devoice(run: Sequence[Syllable], polite_end: bool = False) -> list[Syllable]:
    """Apply Tokyo devoicing to syllables said in one breath.

    An unaccented i or u between voiceless consonants is devoiced, but never two in a row. So is
    the last vowel of a statement that has a `polite_end`, です or ます.
    """
    result = list(run)
    if polite_end and result[-1].label == "ス":
        result[-1] = devoiced(result[-1])
    places = [
        place for place in range(len(run) - 1) if _between_voiceless(run[place], run[place + 1])
    ]
    # Of two neighbours, the one before a stop loses its voice more readily.
    places.sort(key=lambda place: PHONES[run[place + 1].phones[0]].manner == "fricative")
    for place in places:
        if not any(map(is_devoiced, result[max(place - 1, 0) : place + 2])):
            result[place] = devoiced(result[place])
    return result


def _between_voiceless(syllable: Syllable, following: Syllable) -> bool:
    if syllable.accent or not can_devoice(syllable):
        return False
    onsets = (syllable.phones[0], following.phones[0])
    voiceless = all(is_consonant(PHONES[name]) and not PHONES[name].voiced for name in onsets)
    return voiceless and onsets not in _RUN_TOGETHER
