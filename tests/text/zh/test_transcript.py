import pytest

from kirihari.errors import TextError
from kirihari.text.utterance import Break
from kirihari.text.zh import LANGUAGE


def said(utterance):
    return [(word.text, " ".join(s.label for s in word.syllables)) for word in utterance.words]


def test_the_given_pinyin_wins_and_gets_no_sandhi():
    utterance = LANGUAGE.read_transcript("老师你好", "lao3 si1 ni3 hao3")
    assert said(utterance) == [("老师", "lao3 si1"), ("你好", "ni3 hao3")]


@pytest.mark.parametrize(
    ("text", "reading", "expected"),
    [
        ("这儿 下雨", "zher4 xia4 yu3", [("这儿", "zher4"), ("下雨", "xia4 yu3")]),
        ("这儿 下雨", "zhe4 er2 xia4 yu3", [("这儿", "zhe4 er2"), ("下雨", "xia4 yu3")]),
        ("小孩 唱歌", "xiao3 hair2 chang4 ge1", [("小孩", "xiao3 hair2"), ("唱歌", "chang4 ge1")]),
        ("老师 的 学校", "lao3 shi1 xue2 xiao4", [("老师的", "lao3 shi1"), ("学校", "xue2 xiao4")]),
        ("", "xue2 xiao4", [("xue2xiao4", "xue2 xiao4")]),
    ],
)
def test_syllables_find_their_words(text, reading, expected):
    assert said(LANGUAGE.read_transcript(text, reading)) == expected


def test_written_breaks_replace_the_predicted_ones():
    words = LANGUAGE.read_transcript("我们#1明天上午#2出发#3回家#4。").words
    assert [(word.text, word.boundary, word.pause) for word in words if word.boundary] == [
        ("我们", Break.PHRASE, False),
        (words[-3].text, Break.GROUP, False),
        ("出发", Break.GROUP, True),
        ("回家", Break.SENTENCE, False),
    ]


def test_spaces_mark_words_unless_they_are_everywhere():
    assert [word.text for word in LANGUAGE.read_transcript("研究生 命").words] == ["研究生", "命"]
    assert [word.text for word in LANGUAGE.read_transcript("学 校").words] == ["学校"]


def test_an_open_polyphone_offers_its_other_reading():
    word = next(w for w in LANGUAGE.read_transcript("他倒了").words if w.text == "倒")
    assert {reading[0].label for reading in (word.syllables, *word.alternatives)} == {
        "dao3",
        "dao4",
    }
    assert not any(w.alternatives for w in LANGUAGE.read_transcript("他倒了", "ta1 dao3 le5").words)


def test_a_reading_that_is_not_pinyin_is_refused():
    with pytest.raises(TextError, match="hxo3"):
        LANGUAGE.read_transcript("你好", "ni2 hxo3")


def test_every_line_of_an_accented_corpus(public_data):
    lines = (public_data / "corpora/aishell3-ssb0139/content.txt").read_text("utf-8").splitlines()
    assert len(lines) == 490
    for _, *pairs in map(str.split, lines):
        utterance = LANGUAGE.read_transcript("".join(pairs[::2]), " ".join(pairs[1::2]))
        assert [syllable.label for syllable in utterance.syllables] == pairs[1::2]
        assert "".join(word.text for word in utterance.words) == "".join(pairs[::2])
