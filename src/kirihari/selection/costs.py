"""The target and join costs of Kawai and others, "XIMERA", equations 2 and 3."""

import numpy as np

from kirihari.compiled import kernel
from kirihari.dsp.cepstrum import DB_PER_NEPER
from kirihari.selection.weights import JOIN_TERMS, TARGET_TERMS
from kirihari.voice.units import CEPSTRA, CEPSTRUM_STEP, END, MEAN, SILENT, START, TONAL

P_TARGET, P_JOIN = 1.0, 1.5
_PLAIN_JOIN = 0.7
TARGET_COUNT, JOIN_COUNT = len(TARGET_TERMS), len(JOIN_TERMS)
_STEP_DB = float(CEPSTRUM_STEP * DB_PER_NEPER / np.sqrt(2))
_BITS = np.array([number.bit_count() for number in range(256)], np.float32)


@kernel
def _distance_db(one: np.ndarray, other: np.ndarray) -> float:
    total = np.int32(0)  # kept narrow, so that the sum takes a few vector instructions
    for k in range(CEPSTRA):
        difference = np.int32(np.int32(one[k]) - np.int32(other[k]))
        total = np.int32(total + np.int32(difference * difference))
    return _STEP_DB * np.sqrt(np.float32(total))


@kernel
def _audibility(power_db: float) -> float:
    """A fault in a sound 40 dB below the speech counts for little."""
    return min(max(1 + power_db / 40, 0.1), 1.0)


@kernel
def _weighted(terms: tuple[float, ...], table: np.ndarray, mapped: bool) -> float:
    """`weigh` for one row. Unless it is `mapped`, every exponent is 1."""
    cost = 0.0
    if mapped:
        for term in range(len(terms)):
            cost += table[0, term] * terms[term] ** table[1, term]
    else:
        for term in range(len(terms)):
            cost += table[0, term] * terms[term]
    return cost


@kernel
def target_terms(
    wanted: np.void, unit: np.void, stand_in: np.ndarray, before: np.ndarray, after: np.ndarray
) -> tuple[float, ...]:
    """`TARGET_TERMS` of one unit. `before` and `after` are the tables of `Likeness`."""
    f0 = 0.0
    for point in range(3):
        both = wanted["voiced"][point] * unit["voiced"][point]
        f0 += both * abs(wanted["pitch_st"][point] - unit["pitch_st"][point]) / 3
    duration = abs(np.log((unit["duration_s"] + 0.01) / (wanted["duration_s"] + 0.01)))
    # The neighbour that a half touches is the join cost's concern; these are the others.
    context = 0.25 * before[wanted["before"][1], unit["before"][1]]
    context += 0.25 * after[wanted["after"][1], unit["after"][1]]
    if wanted["half"]:
        context += before[wanted["before"][0], unit["before"][0]]
    else:
        context += after[wanted["after"][0], unit["after"][0]]
    heard = _audibility(max(wanted["power_db"][MEAN], unit["power_db"][MEAN]))
    speech = 1.0 if wanted["sound"] != SILENT else 0.0
    return (
        f0 * (TONAL if wanted["tone"] else 1),
        speech * duration,
        heard * _distance_db(wanted["cepstrum"][MEAN], unit["cepstrum"][MEAN]),
        heard * abs(wanted["power_db"][MEAN] - unit["power_db"][MEAN]),
        1.0 * abs(wanted["voiced"][MEAN] - unit["voiced"][MEAN]),
        1.0 if wanted["tone"] != unit["tone"] else 0.0,
        speech * context,
        speech * _BITS[wanted["place"] ^ unit["place"]],
        1.0 * unit["doubt"],
        1.0 * stand_in[unit["sound"]],
    )


@kernel
def join_terms(
    left: np.void, right: np.void, days: np.ndarray, before: np.ndarray, after: np.ndarray
) -> tuple[float, ...]:
    """`JOIN_TERMS` between two units that are not neighbours in a recording."""
    day = days[min(left["group"], len(days) - 1), min(right["group"], len(days) - 1)]
    if right["half"] and right["sound"] == SILENT:
        return (0.0, 0.0, 0.0, 0.0, 0.0, day, 0.0)
    environment = 0.0
    if not right["half"]:
        environment = after[left["after"][0], right["sound"]]
        environment += before[right["before"][0], left["sound"]]
    heard = _audibility(max(left["power_db"][END], right["power_db"][START]))
    voiced = left["voiced"][END] * right["voiced"][START]
    return (
        1.0 * voiced * abs(left["pitch_st"][END] - right["pitch_st"][START]),
        environment,
        heard * _distance_db(left["cepstrum"][END], right["cepstrum"][START]),
        heard * abs(left["power_db"][END] - right["power_db"][START]),
        heard * abs(left["voiced"][END] - right["voiced"][START]),
        day,
        heard,
    )


@kernel
def target_costs(
    targets: np.ndarray,
    step: int,
    units: np.ndarray,
    rows: np.ndarray,
    weights: np.ndarray,
    stand_in: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
) -> np.ndarray:
    """Equation 2 for each row; infinite for a unit that cannot be this target."""
    costs, mapped = np.empty(len(rows)), (weights[1] != 1).any()
    wanted = targets[step]
    for place, row in enumerate(rows):
        unit = units[row]
        costs[place] = np.inf
        if unit["half"] == wanted["half"] and stand_in[unit["sound"]] < np.inf:
            terms = target_terms(wanted, unit, stand_in, before, after)
            costs[place] = _weighted(terms, weights, mapped)
    return costs


@kernel
def join_costs(
    units: np.ndarray,
    lefts: np.ndarray,
    rights: np.ndarray,
    weights: np.ndarray,
    days: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
) -> np.ndarray:
    """Equation 3 to the power `P_JOIN`, for each pair."""
    costs, mapped = np.empty((len(lefts), len(rights))), (weights[1] != 1).any()
    for i in range(len(lefts)):
        left = units[lefts[i]]
        for j in range(len(rights)):
            terms = join_terms(left, units[rights[j]], days, before, after)
            cost = _weighted(terms, weights, mapped)
            costs[i, j] = cost * np.sqrt(cost)
    return costs


@kernel
def coming_costs(
    targets: np.ndarray,
    step: int,
    units: np.ndarray,
    rows: np.ndarray,
    weight: float,
    after: np.ndarray,
) -> np.ndarray:
    """What each row will pay if its recording goes on to another sound than the sentence does."""
    costs = np.empty(len(rows))
    wanted = targets[step]
    for place, row in enumerate(rows):
        cost = weight * after[units[row]["after"][0], wanted["after"][0]]
        # A first half can still leave in the middle of the phone, for the price of a plain join.
        costs[place] = cost * np.sqrt(cost) if wanted["half"] else min(cost, _PLAIN_JOIN)
        costs[place] += _PLAIN_JOIN * (wanted["half"] and cost > 0)
    return costs


def weigh(terms: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Equation 2 or 3 for each row of distances, with a `weight_table`."""
    return terms ** table[1] @ table[0]


def sentence_cost(target: np.ndarray, join: np.ndarray) -> float:
    """Equation 1, from each unit's target cost and each boundary's join cost."""
    return float(
        np.mean(target**P_TARGET) ** (1 / P_TARGET) + np.mean(join**P_JOIN) ** (1 / P_JOIN)
    )
