"""Samples that are too long for the test suite. The docs on methods quote them.

Usage: rings.py stock | tuned [N] | search [N]
"""

import math
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import PRINTED

from layoutgen import Spec, SpecError
from layoutgen.circuit.global_search import M1, M2, STEP, IdealRing, ring_response, search
from layoutgen.circuit.goal import Goal, Limits
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.stackups import STACKUPS
from layoutgen.sizing.solve import solve


def stock_boards():
    for name, laminate in LAMINATES.items():
        for thickness in laminate.stock or (0.8, 1.55):
            yield {"laminate": name, "board_thickness": thickness}
    yield from ({"stackup": name} for name in STACKUPS)


def describe(solution, found):
    kind = "searched" if solution.searched else "paper's"
    steps = ", steps" * bool(solution.dimensions.step_width)
    return (
        f"{min(found.return_loss_db, found.isolation_db):5.1f} dB {found.balance_db:+.3f} dB "
        f"{found.phase_error_deg:.2f} deg ({kind}{steps}, m1 {solution.m1:g}, "
        f"{solution.prediction.figures.bandwidth_percent:.0f} % wide)"
    )


def stock():
    """At 2.45 GHz, with loss."""
    for board in stock_boards():
        try:
            solution = solve(Spec(f0="2.45GHz", **board), checked=False)
            print(*board.values(), describe(solution, solution.prediction.figures), flush=True)
        except SpecError as error:
            print(*board.values(), error, flush=True)


def random_board(construction, rng):
    f0, er = math.exp(rng.uniform(math.log(0.4), math.log(10))), rng.uniform(2.2, 10.2)
    wave = 299.792458 / f0 / er**0.5
    base = min(3.2, wave / rng.uniform(*(30, 90) if construction == "microstrip" else (20, 70)))
    spec = {"construction": construction, "f0": f"{f0:.3f}GHz", "er": round(er, 2)}
    spec |= {"board_thickness": round(base, 3), "copper": rng.choice([0, 0.0175, 0.035])}
    if construction == "multilayer":
        spec["cover_thickness"] = round(base * rng.uniform(0.25, 1), 3)
        spec["cover_er"] = round(er * rng.uniform(0.95, 1.02), 2)
    return spec | {"min_width": 0.05}


def tuned(count=10):
    """Without loss, on the finer mesh."""
    rng = np.random.default_rng(9)
    for construction in PRINTED * count:
        spec = random_board(construction, rng)
        try:
            solution = solve(Spec(**spec))
            print(*spec.values(), describe(solution, solution.tuning[0]), flush=True)
        except SpecError as error:
            print(*spec.values(), error, flush=True)


def ranges(highest, m1=M1, steps=False):
    """For the search on ideal lines, with impedances from 20 Ω up to the highest."""
    ohms = (20, highest)
    ends = [ohms, ohms, ohms, m1, M2, *([ohms, STEP] if steps else [])]
    return dict(zip(IdealRing._fields, ends, strict=False))


def against_evolution(rng):
    """The search's use, and that of SciPy's differential evolution, on one random task."""
    from scipy.optimize import differential_evolution

    width, highest = rng.uniform(0.03, 0.45), rng.uniform(55, 160)
    limits = Limits(*rng.uniform((15, 15, 0.2, 1), (26, 28, 1, 6)))
    goal, m1 = Goal.over(1 - width / 2, 1 + width / 2, limits), rng.uniform(0.8, 1.2)
    wanted = ranges(highest, M1 if rng.random() < 0.7 else (m1, m1), steps=rng.random() < 0.5)
    low, high = np.array(list(wanted.values())).T
    peer = differential_evolution(
        lambda x: goal.use(ring_response(x.T, 50, goal.ratios)),
        np.log([low, high + 1e-12]).T,
        **{"popsize": 20, "maxiter": 400, "tol": 1e-3, "polish": False, "seed": 0},
        vectorized=True,
        updating="deferred",
    )
    return search(goal, 50, wanted)[0][0], peer.fun


def searches(count=60):
    rng = np.random.default_rng(10)
    ours, theirs = np.array([against_evolution(rng) for _ in range(count)]).T
    print(
        f"beaten by at most {(ours - theirs).max():.4f}; ahead by up to {(theirs - ours).max():.3f}"
    )


if __name__ == "__main__":
    studies = {"stock": stock, "tuned": tuned, "search": searches}
    studies[sys.argv[1]](*map(int, sys.argv[2:]))
