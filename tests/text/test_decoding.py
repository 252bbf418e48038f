import random

import pytest

from kirihari.errors import TextError
from kirihari.text import decoding, get_language
from kirihari.text.cells import protect_cell, restore_cell
from kirihari.text.decoding import decode, read_text

JAPANESE = "a1:次の電車は東京行きです。\na2:足元にご注意ください。\n"
SIMPLIFIED = "a1 下一班列车开往北京，请注意脚下。\n"
TRADITIONAL = "a1 下一班列車開往臺北，請注意腳下。\n"


@pytest.mark.parametrize(
    ("code", "text", "encoding"),
    [
        *(("ja", JAPANESE, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        *(("ja", JAPANESE, name) for name in ("utf-16-le", "utf-16-be", "cp932", "euc_jp")),
        ("ja", "次は終点です。", "utf-16-le"),
        ("ja", "ありがとう", "euc_jp"),
        ("ja", "ｱﾘｶﾞﾄｳｺﾞｻﾞｲﾏｽ", "cp932"),
        ("zh", SIMPLIFIED, "gb18030"),
        ("zh", TRADITIONAL, "gb18030"),
        ("zh", TRADITIONAL, "big5"),
    ],
)
def test_every_encoding_gives_the_same_text(code, text, encoding):
    data = text.replace("\n", "\r\n").encode(encoding)
    assert decode(data, "a.txt", get_language(code).encodings).text == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_damaged_utf8_names_the_line_and_is_not_taken_for_a_code_page(encoding):
    data = JAPANESE.encode(encoding) + "a3:駅".encode("cp932")
    with pytest.raises(TextError, match=r"a\.txt, line 3"):
        decode(data, "a.txt", ("cp932", "gb18030"))


def test_random_bytes_are_refused():
    chance = random.Random(1)
    for _ in range(200):
        with pytest.raises(TextError, match="UTF-8"):
            decode(chance.randbytes(200), "a.txt", ("cp932", "euc_jp", "gb18030", "big5"))


def test_a_file_over_the_limit_or_missing_is_named(tmp_path, monkeypatch):
    with pytest.raises(TextError, match=r"a\.txt cannot be read"):
        read_text(tmp_path / "a.txt")
    monkeypatch.setattr(decoding, "MAX_TEXT_BYTES", 4)
    (tmp_path / "a.txt").write_text("hello")
    with pytest.raises(TextError, match="limit"):
        read_text(tmp_path / "a.txt")


def test_a_protected_cell_is_never_a_formula_and_can_be_restored():
    chance = random.Random(2)
    for _ in range(2000):
        text = "".join(chance.choices("'=+-@ \ta＝あ", k=chance.randrange(5)))
        assert not protect_cell(text).lstrip(" ").startswith(tuple("=+-@＝"))
        assert restore_cell(protect_cell(text)) == text
