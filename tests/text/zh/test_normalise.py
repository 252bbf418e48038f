import random

import cn2an
import pytest

from kirihari.text.zh import LANGUAGE
from kirihari.text.zh.numbers import integer

CASES = """
    2个人 两个人 | 第2个 第二个 | 12个 十二个 | 2楼 二楼 | 2200元 两千二百元 | 10010人 一万零一十人
    1,234,567人 一百二十三万四千五百六十七人 | 3.14 三点一四 | 007 零零七 | ５０％ 百分之五十
    2024年3月1日 二零二四年三月一日 | 2024-03-01 二零二四年三月一日 | 2024/3/1 二零二四年三月一日
    1990-2000年 一九九零到二零零零年 | 住了20年 住了二十年 | 2000年的历史 两千年的历史 | 90后 九零后
    2:00 两点 | 14:05:09 十四点零五分零九秒 | 9:30-18:00 九点三十分到十八点 | 比分3:2 比分三比二
    ¥128.50 一百二十八点五元 | $2 两美元 | 3.5万元 三点五万元 | 10%-20% 百分之十到百分之二十
    2kg 两千克 | 100km/h 一百公里每小时 | 80m² 八十平方米 | -3~5℃ 零下三到五摄氏度 | -7 负七
    13812345678 幺三八幺二三四五六七八 | 010-12345678 零幺零幺二三四五六七八 | 拨打110 拨打幺幺零
    172.16.0.1 幺七二点幺六点零点幺 | G102次 G幺零二次 | 3-5个 三到五个 | 1/2 二分之一 | ½ 二分之一
    1+1=2 一加一等于二 | 5-3=2 五减三等于二 | Ⅲ期 三期 | a@b.cn a艾特b点cn | 人々 人人 | ٣个 三个
"""


@pytest.mark.parametrize(
    ("text", "spoken"),
    [case.split() for line in CASES.strip().splitlines() for case in line.split("|")],
)
def test_read_as_a_person_would(text, spoken):
    utterance = LANGUAGE.read(text)
    assert "".join(word.text for word in utterance.words) == spoken
    assert not utterance.skipped


def test_another_library_reads_our_numbers_back():
    draw = random.Random(0)
    for _ in range(500):
        digits = [draw.choice("0001234789") for _ in range(draw.randint(1, 12))]
        value = int("".join(digits))
        assert cn2an.cn2an(integer(value), "normal") == value


def test_a_very_long_number_is_read_digit_by_digit():
    assert len(LANGUAGE.read("7" * 5000).syllables) == 5000
