"""A few rows of a table of factors that hold every allowed pair of its values."""

import random
from itertools import combinations, product

_TRIES = 12  # rows that are drawn for each one that is kept


def pairs_in(row):
    return {frozenset(pair) for pair in combinations(row.items(), 2)}


def all_pairs(factors):
    """In the order of the table, since that of a set differs from one process to the next."""
    return [
        frozenset({(first, one), (second, other)})
        for first, second in combinations(factors, 2)
        for one, other in product(factors[first], factors[second])
    ]


def _implied(factors, excluded):
    """With the pairs that leave a third factor no value, which a search is slow to find out."""

    def leaves_none(pair, name):
        links = ({frozenset({(name, value), one}) for one in pair} for value in factors[name])
        return name not in dict(pair) and all(new & excluded for new in links)

    more = {pair for pair in all_pairs(factors) if any(leaves_none(pair, one) for one in factors)}
    return excluded if more <= excluded else _implied(factors, excluded | more)


def covering(factors, excluded, allowed, costs, seed):
    """Rows that hold every pair that can be in a row without an `excluded` pair.

    `allowed` judges what no pair can say, also on a part of a row.
    A value in `costs` is chosen freely only if it adds more new pairs than its cost.
    """
    chance, rows, excluded = random.Random(seed), [], _implied(factors, excluded)
    # The pairs of the longest factors set the count of rows, so each row starts from one of those.
    wanted = sorted(all_pairs(factors), key=lambda pair: -_combinations(factors, pair))
    missing = set(wanted)

    def worth(row):
        return len(pairs_in(row) & missing) - sum(costs.get(one, 0) for one in row.items())

    def completed(row, names):
        if not names:
            return row
        links = {
            value: {frozenset({(names[0], value), one}) for one in row.items()}
            for value in factors[names[0]]
        }
        gains = {
            value: len(new & missing) - costs.get((names[0], value), 0) + chance.random()
            for value, new in links.items()
            if not new & excluded and allowed(row | {names[0]: value})
        }
        for value in sorted(gains, key=gains.get, reverse=True):
            if whole := completed(row | {names[0]: value}, names[1:]):
                return whole
        return None

    for pair in wanted:
        if pair not in missing or pair in excluded:
            continue
        start = dict(pair)
        rest = [name for name in factors if name not in start]
        tries = [completed(start, chance.sample(rest, len(rest))) for _ in range(_TRIES)]
        if all(tries):
            best = max(tries, key=worth)
            rows.append({name: best[name] for name in factors})
            missing -= pairs_in(best)
    return rows


def _combinations(factors, pair):
    first, second = (len(factors[name]) for name, _ in pair)
    return first * second
