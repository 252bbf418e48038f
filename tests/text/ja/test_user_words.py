from concurrent.futures import ThreadPoolExecutor

import pytest

from kirihari.text.ja import LANGUAGE
from kirihari.text.language import UserWord


@pytest.mark.parametrize(
    ("entry", "text", "notation"),
    [
        (UserWord("小鳥遊", "たかなし", 2), "小鳥遊が来る", "タカ'ナシガ/ク'ル"),
        (UserWord("猫", "ネコ", 0), "猫が", "ネコガ'"),
        (UserWord("猫", "ネコ", 2), "猫が", "ネコ'ガ"),
        (UserWord("猫", "ネコ'ダ"), "猫は", "ネコ'ダワ"),
        (UserWord("王様", "おうさま", 1), "王様", "オ'ーサマ"),
        (UserWord("C++", "シープラ", 1), "ｃ＋＋を", "シ'ープラヲ"),
        (UserWord("娘。", "ムスメ", 1), "娘。は", "ム'スメワ"),
        (UserWord("😀", "ニコ", 1), "😀😀", "ニ'コ/ニ'コ"),
        (UserWord("1/2", "ハンブン", 3), "1/2だ", "ハンブ'ンダ"),
    ],
)
def test_an_entry_decides_reading_and_accent(entry, text, notation):
    assert LANGUAGE.notate(text, (entry,)) == notation
    assert LANGUAGE.spell(LANGUAGE.read_transcript(text, dictionary=(entry,))) == notation


@pytest.mark.parametrize(("word", "text"), [("京都", "東京都"), ("AI", "MAIL"), ("日", "日本")])
def test_an_entry_leaves_longer_words_alone(word, text):
    dictionary = (UserWord(word, "ポポ", 1),)
    assert LANGUAGE.notate(text, dictionary) == LANGUAGE.notate(text)
    assert LANGUAGE.notate(word, dictionary) == "ポ'ポ"


def test_the_longest_entry_wins():
    dictionary = (UserWord("青", "ポ", 1), UserWord("青空", "ペペ", 1))
    assert LANGUAGE.notate("青空", dictionary) == "ペ'ペ"


def test_threads_do_not_share_dictionaries():
    cases = [((UserWord("猫", kana, 1),), f"{kana[0]}'{kana[1]}ガ") for kana in ("タマ", "ミケ")]
    cases = [*cases, ((), "ネ'コガ")] * 30
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda case: LANGUAGE.notate("猫が", case[0]), cases))
    assert results == [expected for _, expected in cases]
