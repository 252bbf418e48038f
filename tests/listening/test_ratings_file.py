from contextlib import closing

import pytest

from kirihari.listening.ratings_file import Answer, RatingsError, Recorder, load_ratings
from tests.listening.made_up import design_of


def record(path, *numbers):
    with closing(Recorder(path, design_of("mos5"))) as recorder:
        for number in numbers:
            recorder.add(Answer("聞き手", number, "s1", ("a",), (number + 1,)))


@pytest.mark.parametrize(("lost_bytes", "kept"), [(0, [0, 1, 2]), (1, [0, 1, 2]), (30, [0])])
def test_a_test_carries_on_after_a_cut_and_drops_repeats(tmp_path, lost_bytes, kept):
    record(path := tmp_path / "ratings.jsonl", 0, 0, 1)
    path.write_bytes(path.read_bytes()[: -lost_bytes or None])
    record(path, 2)
    assert [answer.trial for answer in load_ratings(path).answers] == kept


def test_another_test_or_a_second_writer_cannot_use_the_file(tmp_path):
    record(path := tmp_path / "ratings.jsonl", 0)
    before = path.read_bytes()
    with pytest.raises(RatingsError, match="differs in its test"):
        Recorder(path, design_of("mos7"))
    with closing(Recorder(path, design_of("mos5"))), pytest.raises(RatingsError, match="Another"):
        record(path, 1)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format": 1', '"format": 2', "later format"),
        ('"values": [1]', '"values": [9]', "line 2"),
        ('"systems": ["a"]', '"systems": ["z"]', "line 2"),
        ("{", "id,score", "line 1"),
    ],
)
def test_a_damaged_file_is_explained(tmp_path, old, new, cause):
    record(path := tmp_path / "ratings.jsonl", 0)
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(RatingsError, match=cause):
        load_ratings(path)
