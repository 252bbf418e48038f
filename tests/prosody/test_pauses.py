import json
import random
from dataclasses import replace

import pytest

from kirihari.errors import VoiceError
from kirihari.prosody.pauses import PauseModel
from kirihari.text.utterance import Break, Syllable, Utterance, Word

WORD = Word("a", (Syllable("a", ("a",)),) * 4, boundary=Break.PHRASE)


def utterance(probabilities, pauses=None):
    pauses = pauses or [False] * len(probabilities)
    pairs = zip(probabilities, pauses, strict=True)
    words = [replace(WORD, pause_probability=p, pause=pause) for p, pause in pairs]
    return Utterance((*words, replace(WORD, boundary=Break.SENTENCE, pause_probability=1.0)))


def speaker(odds_factor, sentences=600):
    rng = random.Random(0)
    for _ in range(sentences):
        texts = [rng.uniform(0.02, 0.98) for _ in range(6)]
        yield utterance(texts, [rng.random() < 1 / (1 + (1 - p) / p / odds_factor) for p in texts])


@pytest.mark.parametrize(
    ("odds_factor", "expected"),
    [(1, [False, False, True, True]), (5, [False, True, True, True]), (0.2, [False] * 3 + [True])],
)
def test_a_speakers_habit_is_recovered(odds_factor, expected):
    model = PauseModel.fit(speaker(odds_factor))
    words = model.apply(utterance([0.05, 0.3, 0.7, 0.95])).words
    assert [word.pause for word in words] == [*expected, False]


def test_a_word_list_changes_nothing_and_one_sentence_little():
    assert PauseModel.fit([utterance([])] * 500) == PauseModel()
    model = PauseModel.fit([utterance([0.3], [True])])
    assert not model.apply(utterance([0.1])).words[0].pause


def test_transcripts_without_marks_leave_the_pause_at_a_comma():
    never_pauses = PauseModel.fit(speaker(0.001))
    comma = Utterance((replace(WORD, punctuation=",", pause_probability=0.9), WORD))
    assert never_pauses.apply(comma).words[0].pause
    assert not never_pauses.apply(utterance([0.9])).words[0].pause


def test_what_the_user_decided_stays():
    decided = utterance([None, None], [True, False])
    for bias in (-20, 20):
        assert PauseModel(bias=bias).apply(decided) == decided


def test_no_pause_is_put_inside_a_phrase():
    inside = Utterance((replace(WORD, boundary=Break.WORD, pause_probability=0.0), WORD))
    assert PauseModel(bias=20).apply(inside) == inside


def test_storage():
    model = PauseModel.fit(speaker(3, 20))
    assert PauseModel.from_dict(json.loads(json.dumps(model.to_dict()))) == model
    with pytest.raises(VoiceError, match="damaged"):
        PauseModel.from_dict({"bias": "much"})
