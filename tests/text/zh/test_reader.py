import os
import random
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from g2pM import G2pM

from kirihari.errors import TextError
from kirihari.text.language import UserWord
from kirihari.text.sentences import split_sentences
from kirihari.text.utterance import Break, Utterance
from kirihari.text.zh import LANGUAGE
from kirihari.text.zh.network import network
from kirihari.text.zh.pinyin import respell

TEST_SET = [line.split("\t") for line in LANGUAGE.test_set.read_text("utf-8").splitlines()[1:]]


def cases(table):
    rows = (case for line in table.strip().splitlines() for case in line.split("|"))
    return pytest.mark.parametrize(("text", "said"), [row.strip().split(" ", 1) for row in rows])


@cases("""
    银行行长 yin2 hang2 hang2 zhang3 | 长大 zhang3 da4 | 路很长 lu4 hen3 chang2 | 重新 chong2 xin1
    音乐 yin1 yue4 | 快乐 kuai4 le4 | 还没还钱 hai2 mei2 huan2 qian2 | 睡觉 shui4 jiao4
    中弹 zhong4 dan4 | 还击 huan2 ji1 | 教书 jiao1 shu1 | 将于 jiang1 yu2 | 绿色 lv4 se4
    他得去 ta1 dei3 qu4 | 飞得高 fei1 de5 gao1 | 慢慢地说 man4 man4 de5 shuo1
    衣服 yi1 fu5 | 朋友 peng2 you5 | 东西 dong1 xi5 | 桌子 zhuo1 zi5 | 喜欢 xi3 huan5
""")
def test_polyphones_and_the_neutral_tone(text, said):
    assert LANGUAGE.notate(text) == said


@cases("""
    你好 ni2 hao3 | 展览馆 zhan2 lan2 guan3 | 小老虎 xiao3 lao2 hu3 | 纸老虎 zhi3 lao2 hu3
    我很好 wo3 hen2 hao3 | 好，好 hao3 ， hao3 | 小姐 xiao2 jie5 | 姐姐 jie3 jie5 | 椅子 yi3 zi5
    一天 yi4 tian1 | 一起 yi4 qi3 | 一样 yi2 yang4 | 第一天 di4 yi1 tian1 | 十一岁 shi2 yi1 sui4
    看一看 kan4 yi5 kan4 | 统一思想 tong3 yi1 si1 xiang3 | 1月1日 yi1 yue4 yi1 ri4
    111 yi4 bai3 yi1 shi2 yi1 | 1.5 yi1 dian2 wu3 | 1本 yi4 ben3 | 按1键 an4 yi1 jian4
    不是 bu2 shi4 | 不好 bu4 hao3 | 是不是 shi4 bu5 shi4 | 不一样 bu4 yi2 yang4 | 我不 wo3 bu4
    在哪儿 zai4 nar3 | 一点儿 yi4 dianr3 | 小猫儿 xiao3 maor1 | 女儿 nv3 er2 | 儿子 er2 zi5
    婴儿 ying1 er2 | 幼儿园 you4 er2 yuan2 | 哪儿有 nar2 you3
""")
def test_sandhi_and_erhua(text, said):
    assert LANGUAGE.notate(text) == said


@pytest.mark.parametrize(
    ("traditional", "simplified"),
    [
        ("銀行行長的頭髮很長", "银行行长的头发很长"),
        ("他拿著書，屋裡很乾淨", "他拿着书，屋里很干净"),
        ("著名的乾隆養了兩隻貓", "著名的乾隆养了两只猫"),
        ("為什麼有2個", "为什么有2个"),
        ("怎麼這麼多", "怎么这么多"),
    ],
)
def test_traditional_characters_read_as_simplified_ones(traditional, simplified):
    assert LANGUAGE.notate(traditional) == LANGUAGE.notate(simplified)


def test_citation_gives_one_token_for_each_character():
    said = LANGUAGE.notate("你好， 不是一个 A12哪儿😀", citation=True)
    assert said == "ni3 hao3 ， bu4 shi4 yi1 ge4 A 1 2 na3 er5 😀"


@cases("""
    关系 guan1 xi4 | 认识 ren4 shi2 | 衣服 yi1 fu2 | 朋友 peng2 you3 | 姐姐 jie3 jie3
    桌子 zhuo1 zi5 | 我们的 wo3 men5 de5 | 什么 shen2 me5 | 衣服[fu5] yi1 fu5
""")
def test_citation_restores_a_weakened_tone_but_not_that_of_a_suffix(text, said):
    assert LANGUAGE.notate(text, citation=True) == said


@cases("""
    OK ou1 kei4 | WiFi wai1 fai1 | ＢＤ bi4 di4 | ChatGPT qia4 te5 ji4 pi4 ti4 | a4 ei1 si4
    长[zhang3]老 zhang2 lao3 | 银行[yin2xing2] yin2 xing2 | 2只[zhi1] liang3 zhi1
    一[yi1]个 yi1 ge4 | 那儿[ner4] ner4 | 你好shi4jie4 ni2 hao3 shi4 jie4 | 我#3走 wo3 #3 zou3
""")
def test_latin_words_and_inline_pinyin(text, said):
    assert LANGUAGE.notate(text) == said


def test_a_slip_in_inline_pinyin_is_noted():
    assert "[zhang9]" in LANGUAGE.read("长[zhang9]").notes[0]


def test_a_dictionary_lasts_for_one_call():
    words = (UserWord("乐山", "yao4 shan1"), UserWord("3M", "san1 mu4"), UserWord("行", "hang2"))
    assert LANGUAGE.notate("樂山市", words) == "yao4 shan1 shi4"
    assert LANGUAGE.notate("3m，行，旅行", words) == "san1 mu4 ， hang2 ， lv3 xing2"
    assert LANGUAGE.notate("乐山", words, citation=True) == "yao4 shan1"
    assert "san1 mu4" not in LANGUAGE.notate("13M", words)
    assert LANGUAGE.notate("乐山市") == "le4 shan1 shi4"


@pytest.mark.parametrize("word", [UserWord("a", "xyz"), UserWord("a", " "), UserWord("a", "a1", 1)])
def test_an_impossible_entry_is_refused(word):
    with pytest.raises(TextError):
        LANGUAGE.check_word(word)


def test_what_has_no_reading_is_named():
    utterance = LANGUAGE.read("ー你😀好ｱっ😀")
    assert LANGUAGE.spell(utterance) == "ni2 hao3"
    assert utterance.skipped == ("ー", "😀", "ｱ", "っ")
    assert LANGUAGE.read_transcript("你好😀").skipped == ("😀",)


@pytest.mark.parametrize("text", ["", " \n", "。！？", "……", "#1"])
def test_nothing_to_say(text):
    assert LANGUAGE.read(text) == Utterance(())


def test_marks_in_the_middle_of_a_sentence():
    words = LANGUAGE.read("……好……好――好？好").words
    assert [word.pause for word in words] == [True, True, True, False]
    assert [word.question for word in words] == [False, False, True, False]


def test_a_text_with_no_stops_is_spoken_in_pieces():
    pieces = [LANGUAGE.read(piece) for piece in split_sentences("啊" * 1000 + "我们去公园" * 200)]
    assert sum(len(piece.syllables) for piece in pieces) == 2000
    assert any(word.pause for word in pieces[-2].words)


def test_prosodic_words_and_phrases():
    utterance = LANGUAGE.read("新来的老师在教室里批改作业")
    phrases = ["".join(word.text for word in words) for words in utterance.phrases()]
    assert phrases[:3] == ["新来的", "老师", "在教室里"]
    likeliest = max(utterance.words[:-1], key=lambda word: word.pause_probability)
    assert (likeliest.text, likeliest.boundary) == ("老师", Break.GROUP)


def test_the_notation_round_trips():
    for _, _, text in TEST_SET:
        utterance = LANGUAGE.read(text)
        parsed = LANGUAGE.parse(LANGUAGE.spell(utterance))
        assert parsed.phones == utterance.phones
        assert parsed.words[-1].question == utterance.words[-1].question
        assert not utterance.skipped


def test_the_notation_is_grouped_into_words_and_keeps_its_tones():
    words = LANGUAGE.parse("ni3 hao3 yin2 hang2").words
    assert [word.text for word in words] == ["ni3hao3", "yin2hang2"]
    assert words[0].phones == ("n", "i3", "h", "ao3")


def test_a_fault_in_the_notation_is_located():
    with pytest.raises(TextError, match='"hxo3" at character 5'):
        LANGUAGE.parse("ni2 hxo3")


def test_the_test_set_has_ten_genres_of_eight():
    assert list(Counter(genre for _, genre, _ in TEST_SET).values()) == [8] * 10


def test_our_pass_through_the_network_agrees_with_g2pm():
    peer, compared = G2pM(), 0
    for _, _, text in TEST_SET[:20]:
        states = network().states(text)
        for place, theirs in enumerate(peer(text, char_split=True)):
            choices = peer.cedict.get(text[place], ())
            if len(choices) > 1 and theirs in choices:
                margins = network().margins(states[place], [respell(x) for x in choices])
                assert choices[np.argmin(margins)] == theirs
                compared += 1
    assert compared > 50


def test_no_text_crashes():
    draw = random.Random(4)
    fragments = [
        *"0123456789.,:-/%~#[]¥ \n一不儿了长著好年点，。？",
        "#2",
        "[er5]",
        "r5",
        "ni3",
        "km",
    ]
    ranges = [(0, 0x250), (0x2000, 0x3400), (0x4E00, 0xA000), (0xF900, 0x10000), (0, 0x110000)]
    dictionary = (UserWord("好", "haor3"), UserWord("1.", "yi1 dianr3"))
    for _ in range(600):
        text = "".join(
            draw.choice(fragments)
            if draw.random() < 0.7
            else chr(draw.randrange(*draw.choice(ranges)))
            for _ in range(draw.randrange(25))
        )
        utterance = LANGUAGE.read(text, dictionary)
        assert all(phone in LANGUAGE.phones for phone in utterance.phones), text
        assert LANGUAGE.parse(LANGUAGE.spell(utterance)).phones == utterance.phones, text
        said = LANGUAGE.read_transcript(text, "a1 nar3 bo1")
        assert [syllable.label for syllable in said.syllables] == ["a1", "nar3", "bo1"], text
        plain = text.replace("[", "")
        assert len(LANGUAGE.notate(plain, citation=True).split()) == len("".join(plain.split()))


def test_reading_prints_nothing_and_leaves_no_files(tmp_path):
    code = "from kirihari.text.zh import LANGUAGE; assert LANGUAGE.read('他还了3元').words"
    places = dict.fromkeys(("TMPDIR", "HOME", "XDG_CACHE_HOME"), str(tmp_path))
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | places, cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert not list(tmp_path.iterdir())
