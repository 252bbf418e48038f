from collections import Counter

from kirihari.text import get_language
from kirihari.text.coverage import Item, Kind, Share, count_items, holes, items, shares
from kirihari.text.utterance import Utterance


def names(code, notation, kind):
    return [item.name for item in items(get_language(code).parse(notation)) if item.kind == kind]


def test_mandarin_items_have_tones():
    assert names("zh", "ma1 ， a4 ？", Kind.DIPHONE) == ["sil-m", "m-a", "a-sil", "sil-a", "a-sil"]
    assert names("zh", "ma1 a4", Kind.PITCH) == ["sil-m 1", "m-a 1", "a-a 1 4", "a-sil 4"]
    assert names("zh", "a1 ， a4 ？", Kind.POSITION) == [
        "a 1 before a pause",
        "a 4 ending a question",
    ]


def test_japanese_items_have_pitch_levels():
    assert names("ja", "アオ'イ", Kind.PITCH) == ["sil-a L", "a-o L H'", "o-i H' L", "i-sil L"]


def test_nothing_covers_nothing():
    assert count_items([Utterance(())]) == Counter()


def test_shares_and_holes():
    a, b, c = (Item(Kind.DIPHONE, name) for name in ("a-a", "a-b", "a-c"))
    phone = Item(Kind.PHONE, "c")
    have, wanted = {a: 1}, {a: 6, b: 1, c: 3, phone: 3}
    assert shares(have, wanted) == {Kind.PHONE: Share(0, 1, 0.0), Kind.DIPHONE: Share(1, 3, 0.6)}
    assert holes(have, wanted) == [(phone, 3), (c, 3), (b, 1)]
