import pytest

from kirihari.errors import TextError
from kirihari.text.ja import LANGUAGE


def test_every_mark():
    utterance = LANGUAGE.parse("キョ'ーワ/_シタニ'、イク'？")
    assert " ".join(utterance.phones) == "sil ky o o w a sh I t a n i pau i k u sil"
    assert [s.label for s in utterance.syllables if s.accent] == ["キョ"]
    assert [word.question for word in utterance.words] == [False, False, True]
    assert all(word.pause_probability is None for word in utterance.words)


@pytest.mark.parametrize(
    ("typed", "tidy"),
    [
        ("あ’めが ／ ふ'る。", "ア'メガ/フ'ル"),
        ("ｱﾒｶﾞ,ﾌ'ﾙ?", "アメガ'、フ'ル？"),
        ("、ア'メ//ダ、", "ア'メ/ダ'"),
        ("ア'メ？/ト", "ア'メ？/ト'"),
        ("", ""),
    ],
)
def test_loose_typing_is_accepted(typed, tidy):
    assert LANGUAGE.spell(LANGUAGE.parse(typed)) == tidy


@pytest.mark.parametrize(
    ("notation", "message"),
    [
        ("ア'メ'ガ", "Character 4.*one accent"),
        ("アメ/'ガ", "Character 4.*after the accented mora"),
        ("ア雨", "Character 2.*'雨' is neither"),
        ("_カサ", "Character 1.*not カ"),
        ("カサ_", "Character 3.*before a mora"),
        ("カ、ーサ", "Character 3.*lengthen"),
    ],
)
def test_a_mistake_is_named_with_its_place(notation, message):
    with pytest.raises(TextError, match=message):
        LANGUAGE.parse(notation)


def test_round_trip_of_the_test_set():
    lines = LANGUAGE.test_set.read_text(encoding="utf-8").splitlines()[1:]
    assert lines
    for line in lines:
        read = LANGUAGE.read(line.split("\t")[-1])
        parsed = LANGUAGE.parse(LANGUAGE.spell(read))
        assert (parsed.syllables, parsed.phones) == (read.syllables, read.phones)
        assert len(list(parsed.phrases())) == len(list(read.phrases()))
