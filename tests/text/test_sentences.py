import random
import tracemalloc

import pytest

from kirihari.text.sentences import MAX_PIECE_CHARACTERS, split_sentences


@pytest.mark.parametrize(
    "pieces",
    [
        ["晴れ。", "雨！？", "曇り"],
        ["「行く？」と聞いた。", "「うん。」", "彼は頷いた。"],
        ["172.16.0.1と3.14とexample.com。", "次"],
        ["他长[zhang3]大了。", "好"],
        ["晴れ．", "雨．"],
    ],
)
def test_sentence_ends(pieces):
    assert list(split_sentences("".join(pieces))) == pieces


def test_lines_and_english():
    assert list(split_sentences(" a\r\n\nMr. Sato came. Yes ")) == ["a", "Mr. Sato came.", "Yes"]


def test_a_long_sentence_is_cut_at_its_comma():
    assert list(split_sentences("あ" * 70 + "、" + "い" * 70)) == ["あ" * 70 + "、", "い" * 70]


@pytest.mark.parametrize("whole", ["172.16.0.1", "1,234,567円", "12:30", "长[zhang3]", "Hello"])
def test_some_things_are_never_cut(whole):
    for before in range(MAX_PIECE_CHARACTERS - 15, MAX_PIECE_CHARACTERS + 1):
        assert any(whole in piece for piece in split_sentences("天" * before + whole + "天" * 50))


def test_pieces_are_bounded_and_lose_only_white_space():
    rng = random.Random(0)
    for _ in range(300):
        alphabet = rng.sample("あ漢1a.,。、！「」[] \nーっ\u3099", rng.randint(1, 5))
        text = "".join(rng.choices(alphabet, k=rng.randint(0, 400)))
        pieces = list(split_sentences(text))
        assert all(0 < len(piece) <= MAX_PIECE_CHARACTERS for piece in pieces)
        assert "".join("".join(pieces).split()) == "".join(text.split())


def test_a_novel_with_no_full_stop_takes_constant_memory():
    novel = "吾輩は猫である" * 15_000
    tracemalloc.start()
    length = sum(map(len, split_sentences(novel)))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert length == len(novel)
    assert peak_bytes < len(novel) / 2
