import pytest
from pypinyin.contrib.tone_convert import to_finals

from kirihari.errors import TextError
from kirihari.text.zh import LANGUAGE
from kirihari.text.zh.lexicon import readings_of
from kirihari.text.zh.pinyin import respell, syllable

PHONES = LANGUAGE.phones


@pytest.mark.parametrize(
    ("label", "phones"),
    [
        ("yan1", "y ian1"),
        ("yuan2", "y van2"),
        ("wei4", "w uei4"),
        ("jun1", "j vn1"),
        ("zi5", "z ii5"),
        ("shi4", "sh iii4"),
        ("bo1", "b uo1"),
        ("er2", "er2"),
        ("zher4", "zh e4 rr"),
        ("ng2", "en2"),
        ("fai1", "f ai1"),  # not standard, but some speakers say it
    ],
)
def test_a_syllable_gives_its_phones(label, phones):
    assert syllable(label).phones == tuple(phones.split())


def test_finals_agree_with_pypinyin():
    labels = {label for code in range(0x4E00, 0x9FA6) for label in readings_of(chr(code))}
    # pypinyin has one i for three vowels, spells bo as it is written, and knows no hums.
    compared = [x for x in labels if to_finals(x) not in ("", "i", "o") and x[:-1] != "r"]
    assert len(compared) > 1000
    assert [x for x in compared if syllable(x).phones[-1][:-1] != to_finals(x)] == []


@pytest.mark.parametrize("written", ["lv4", "LV4", "lü4", "lu:4", "lǜ"])
def test_spellings_of_one_syllable(written):
    assert respell(written) == "lv4"


@pytest.mark.parametrize("label", ["zhang9", "xyz1", "zii1", "5"])
def test_what_is_not_pinyin_is_refused(label):
    with pytest.raises(TextError, match=label):
        syllable(label)


def test_every_substitute_is_another_sound():
    sounds = {phone.sound for phone in PHONES}
    for phone in PHONES:
        assert phone.substitutes and set(phone.substitutes) <= sounds - {phone.sound}


def test_joins_are_banned_inside_a_syllable_only():
    assert LANGUAGE.bans_join(PHONES["zh"], PHONES["e4"])
    assert LANGUAGE.bans_join(PHONES["e4"], PHONES["rr"])
    assert not LANGUAGE.bans_join(PHONES["e4"], PHONES["zh"])
    assert not LANGUAGE.bans_join(PHONES["sil"], PHONES["an1"])
