"""Accent phrases: where each starts, and after which mora its pitch falls."""

from dataclasses import replace

from kirihari.text.ja.kana import WEAK_MORAS
from kirihari.text.ja.morpheme import EDGE, Morpheme, phrase_spans
from kirihari.text.ja.ranker import Features, Weights, best, score
from kirihari.text.ja.sandhi import accent_by_rule, joining_rule

_MAX_PHRASE_MORAS = 30


def _kind(word: Morpheme) -> str:
    """A word's class: the word itself for particles, auxiliaries and the like."""
    closed = word.is_function_word or word.detail.startswith("非自立") or word.tag == "動詞-接尾"
    return f"{word.lemma}{word.tag}" if closed else word.tag


def _shape(word: Morpheme) -> str:
    """Flat, or accented at its start, its middle or its end."""
    if word.accent in (0, 1):
        return str(word.accent)
    return "end" if word.accent == len(word.moras) else "mid"


def forced_boundary(morphemes: list[Morpheme], place: int) -> bool | None:
    """Whether a phrase starts at a morpheme, where that is not the model's to decide."""
    word = morphemes[place]
    if place == 0 or morphemes[place - 1].breaks:
        return True
    previous = morphemes[place - 1]
    if word.moras[0] in WEAK_MORAS and not word.from_user:
        return False
    # A compound would move the accent that the user asked for.
    if word.fixed_accent:
        return True
    if previous.fixed_accent:
        return not (word.is_function_word or word.detail.startswith("接尾"))
    return None


def boundary_features(morphemes: list[Morpheme]) -> list[Features]:
    """For each morpheme, what bears on whether a phrase starts at it."""
    padded = [EDGE, EDGE, *morphemes, EDGE, EDGE]
    kinds = [_kind(word) for word in padded]
    # What Open JTalk's own phrase holds before each morpheme, and from it onward.
    so_far, onward = [(0, False)] * (len(padded) + 1), [(0, False)] * (len(padded) + 1)
    for i, word in enumerate(padded):
        moras, accented = (0, False) if word.starts_phrase else so_far[i]
        so_far[i + 1] = (moras + len(word.moras), accented or word.nucleus > 0)
    for i in reversed(range(len(padded) - 1)):
        moras, accented = (0, False) if padded[i + 1].starts_phrase else onward[i + 1]
        onward[i] = (moras + len(padded[i].moras), accented or padded[i].nucleus > 0)
    rows = []
    for i in range(2, len(padded) - 2):
        far_left, left, word, right = padded[i - 2 : i + 2]
        k2, k1, k0, k_next = kinds[i - 2 : i + 2]
        if word.breaks:
            k_next, right = "、", EDGE
        rule = word.starts_phrase
        pair = f"{k1} {k0}"
        coarse = f"{left.pos} {word.pos} {rule}"
        before, fallen = min(so_far[i][0], 9), so_far[i][1]
        after, falls = min(onward[i][0], 9), onward[i][1]
        n1, n0 = min(len(left.moras), 6), min(len(word.moras), 6)
        rows.append(
            [
                f"a {rule}",
                f"b {k0} {rule}",
                f"c {k1} {rule}",
                f"d {pair} {rule}",
                f"e {k2} {pair}",
                f"f {pair} {k_next}",
                f"g {word.lemma} {word.pos}",
                f"h {left.lemma} {left.pos} {word.pos}",
                f"i {left.surface} {word.lemma}",
                f"j {k1} {word.lemma}",
                f"k {left.surface} {k0}",
                f"l {word.surface} {right.surface}",
                f"m {far_left.surface} {left.surface} {word.pos}",
                f"n {far_left.lemma} {left.surface} {word.lemma}",
                f"o {coarse} {fallen} {falls}",
                f"p {pair} {fallen}",
                f"q {word.lemma} {fallen}",
                f"r {coarse} {before}",
                f"s {coarse} {after}",
                f"t {coarse} {n1} {n0}",
                f"u {coarse} {_shape(left)} {_shape(word)}",
                f"v {left.second_tag} {word.second_tag} {rule}",
                f"w {word.second_tag} {k0}",
                f"x {left.form} {left.pos} {k0}",
                f"y {coarse} {word.rule[:2]} {n0}",
                f"z {coarse} {left.punctuation}",
                f"A {coarse} {len(left.surface)} {len(word.surface)} {word.second_tag == 'inside'}",
                f"B {coarse} {left.starts_phrase} {right.starts_phrase} {far_left.pos} {right.pos}",
                f"C {coarse} {left.surface[-1]}",
                f"D {coarse} {word.surface[0]}",
                f"E {coarse} {word.surface[-1]}",
                f"F {k0} {word.form} {k_next} {fallen}",
                f"G {coarse} {before // 2} {after // 2} {fallen}",
                f"H {left.second_tag} {word.second_tag} {right.second_tag}",
            ]
        )
    return rows


def nucleus_options(phrase: list[Morpheme]) -> list[tuple[int, int]]:
    """The morpheme and the mora, from 1, that may be accented. The last option is flat."""
    options = [
        (place, mora) for place, word in enumerate(phrase) for mora in range(1, len(word.moras) + 1)
    ]
    head = phrase[0]
    if head.fixed_accent and head.accent:
        return [(0, head.accent)]
    return [
        (place, mora)
        for place, mora in options[:-1]
        if phrase[place].moras[mora - 1] not in WEAK_MORAS and not phrase[place].fixed_accent
    ] + options[-1:]


def nucleus_candidates(phrase: list[Morpheme]) -> list[Features]:
    starts = [0]
    for word in phrase:
        starts.append(starts[-1] + len(word.moras))
    total = starts[-1]
    by_rule = accent_by_rule(phrase) or total
    first_guess = next(
        (s + w.nucleus for s, w in zip(starts, phrase, strict=False) if w.nucleus), total
    )
    padded = [EDGE, *phrase, EDGE]
    kinds = [_kind(word) for word in padded]
    # The content words at the start make one compound, whose last member decides its accent.
    stem = next((i for i, word in enumerate(phrase) if i and word.is_function_word), len(phrase))
    head, core = phrase[0], phrase[stem - 1]
    core_name = f"{core.lemma} {core.kana[:2]} {stem > 1}"
    tail = " ".join(word.surface for word in phrase[stem : stem + 3])
    pattern = " ".join(kinds[1:-1][-4:])
    candidates = []
    for place, mora in nucleus_options(phrase):
        left, word, right = padded[place : place + 3]
        at, length = starts[place] + mora, len(word.moras)
        agree = f"{at == by_rule} {at == first_guess}"
        flat = at == total
        # Where the accent is, seen from the end of the compound.
        from_stem = "flat" if flat else min(max(at - starts[stem], -6), 4)
        features = [
            f"a {agree} {flat}",
            f"b {agree} {flat} {head.tag} {min(stem, 3)}",
            f"c {at == by_rule} {pattern}",
            f"d {core_name} {from_stem}",
            f"e {core_name} {agree}",
            f"f {core.tag} {_shape(core)} {core.form} {tail} {from_stem}",
            f"g {core.tag} {core.rule} {min(len(core.moras), 5)} {stem > 1} {from_stem}",
            f"h {core.surface[-1]} {core.moras[-1]} {min(starts[stem], 5)} {from_stem}",
            f"i {core.second_tag} {min(starts[stem], 7)} {len(core.surface)} {from_stem}",
            f"j {head.lemma} {head.moras[0]} {'flat' if flat else min(at, starts[1] + 1)}",
            f"k {agree} {core.second_tag} {core.tag} {flat}",
        ]
        if flat:
            accented = [kinds[i + 1] for i, other in enumerate(phrase) if other.accent]
            features += [
                f"l {by_rule == total} {kinds[-3]} {kinds[-2]}",
                f"m {_shape(head)} {pattern}",
                f"n {accented[:1]} {_shape(core)}",
                *dict.fromkeys(f"o {kind} {by_rule == total}" for kind in kinds[1:-1]),
            ]
        else:
            own, kind = mora == word.accent, kinds[place + 1]
            earlier = any(other.accent for other in phrase[:place])
            to_end = min(length - mora, 4)
            joins = joining_rule(right.rule, word.pos)
            moras = (*word.moras, *right.moras)
            heavy = moras[mora] if moras[mora] in "ーンッイ" else ""
            where = f"{own} {to_end} {_shape(word)}"
            features += [
                f"p {kind} {own} {earlier} {place == 0}",
                f"q {word.surface} {word.pos} {mora} {earlier}",
                f"r {kind} {word.form} {where} {kinds[place + 2]}",
                f"s {kinds[place]} {_shape(left)} {kind} {mora} {earlier}",
                f"t {right.surface} {right.pos} {to_end} {heavy} {word.accent > 0}",
                f"u {joins} {where} {heavy} {earlier}",
                f"v {word.surface} {right.surface} {mora}",
                f"w {left.surface} {word.surface} {mora}",
                f"x {word.tag} {min(length, 7)} {mora} {word.accent} {place > 0} {place == stem - 1}",
                f"y {moras[mora - 1]} {heavy} {at == by_rule}",
                f"z {min(max(at - by_rule, -3), 3)} {heavy} {word.pos}",
                f"A {word.pos} {where} {earlier} {' '.join(kinds[place + 2 : place + 4])}",
                f"B {kind} {word.form} {mora} {earlier} {kinds[place + 2]}",
                f"C {word.pos} {own} {earlier} {[w.pos for w in phrase[place + 1 :] if w.accent][:2]}",
            ]
        candidates.append(features)
    return candidates


def with_boundaries(morphemes: list[Morpheme], weights: Weights) -> list[Morpheme]:
    result, moras = [], 0
    for place, features in enumerate(boundary_features(morphemes)):
        word, starts = morphemes[place], forced_boundary(morphemes, place)
        if starts is None:
            starts = score(weights, features) > 0
        starts = starts or moras + len(word.moras) > _MAX_PHRASE_MORAS
        moras = len(word.moras) + (0 if starts else moras)
        result.append(word if starts == word.starts_phrase else replace(word, starts_phrase=starts))
    return result


def with_nuclei(morphemes: list[Morpheme], weights: Weights) -> list[Morpheme]:
    result = []
    for start, end in phrase_spans(morphemes):
        phrase = morphemes[start:end]
        place, mora = nucleus_options(phrase)[best(weights, nucleus_candidates(phrase))]
        for number, word in enumerate(phrase):
            nucleus = mora if number == place else 0
            result.append(word if nucleus == word.nucleus else replace(word, nucleus=nucleus))
    return result
