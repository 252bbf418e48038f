import math

import pytest

from benchmarks.japanese_text import tally
from training.loglinear import fit, yes_or_no


def test_one_feature_gets_its_log_odds():
    choices = [yes_or_no(["x"], answer) for answer in [True] * 3000 + [False] * 1000]
    assert fit(choices, 1.0, 0.1) == {"x": pytest.approx(math.log(3), abs=0.02)}
    assert fit([*choices, yes_or_no(["rare"], True)], 1.0, 0.5).keys() == {"x"}


def test_each_wrong_phrase_has_one_cause():
    counts = tally([("ア'メガ、フ'ル/ヒ'ニ/ソト'エ/デ'タ", "ア'メガ、フル'/ヒ'/ニ'/ガ'イエ/デ'タ")])
    assert [counts[name] for name in ("phrases", "right", "accent", "boundary")] == [5, 2, 1, 1]
    assert (counts["wrong_moras"], counts["pauses_right"]) == (2, 1)
