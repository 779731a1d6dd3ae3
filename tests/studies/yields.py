"""Seeded, ordinary designs: their yield, their choice of feed steps, and their remedies.

Usage: yields.py [COUNT [FIRST SEED]] > RESULTS      one line of JSON for each design
       yields.py summary RESULTS...                  the figures that the docs quote
"""

import json
import math
import re
import sys
from pathlib import Path

import numpy as np
from scipy.stats import binomtest

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import PRINTED, etched, follow

from layoutgen import Spec, SpecError, design
from layoutgen.advice.wording import causes
from layoutgen.chain import findings, unadvised
from layoutgen.circuit.response import full_matrix, response
from layoutgen.media.lines import Section
from layoutgen.media.stackups import STACKUPS
from layoutgen.model.departure import Departure
from layoutgen.model.feed_model import FeedModel, missed_by_circuit
from layoutgen.model.field_model import FieldModel
from layoutgen.model.launch_errors import behind
from layoutgen.model.two_port import TwoPort, connected, mismatch
from layoutgen.progress import quiet
from layoutgen.shape.arms import ring_of
from layoutgen.threads import one_thread
from layoutgen.yields.requirements import requirements

BOARDS = [
    *(("FR-4", size) for size in (0.8, 1.55, 1.55)),
    *(("RO4003C", size) for size in (0.508, 0.813, 1.524)),
    *(("RO4350B", size) for size in (0.508, 0.762, 1.524)),
    *(("RT5880", size) for size in (0.787, 1.575)),
    ("RO3003", 0.762),
    ("RO3010", 1.27),
]


def ordinary(seed):
    """0.4 to 6 GHz on a stock board. Five in six have a band, of 2 to 36 %."""
    rng = np.random.default_rng([15, seed])
    construction = PRINTED[seed % 3]
    f0, half = math.exp(rng.uniform(math.log(0.4), math.log(6))), rng.uniform(0.01, 0.18)
    settings = {"band": f"{f0 * (1 - half):.4g}-{f0 * (1 + half):.4g}GHz"}
    if rng.random() < 1 / 6:
        settings = {"f0": f"{f0:.4g}GHz"}
    if construction == "multilayer":
        return settings | {"stackup": str(rng.choice(list(STACKUPS)))}
    laminate, thickness = BOARDS[rng.integers(len(BOARDS))]
    board = {"laminate": laminate, "board_thickness": thickness, "construction": construction}
    return settings | board | {"copper": str(rng.choice(["0.5oz", "1oz"]))}


def _two_port(feed, departure, frequencies):
    def changed(one):
        if not isinstance(one, Section):
            return one
        return Section(departure.applied_to(one.stack), one.width - 2 * departure.etch, one.length)

    own = feed._replace(
        sections=(changed(feed.plain),), launch=tuple(map(changed, feed.launch)), simulated=None
    )
    port = FeedModel(own, 50, frequencies).two_port()
    return port.then(missed_by_circuit(feed, frequencies)) if feed.simulated else port


def at_connectors(one_ports, feeds, departure, frequencies, launches):
    """Every line of the feeds is solved for this board, and the four launches differ."""
    known = {one: _two_port(one, departure, frequencies) for one in set(feeds)}
    ports = zip(*(known[one] for one in feeds.ports), strict=True)
    port = TwoPort(*(np.stack(part, axis=-1) for part in ports)).then(mismatch(-launches.conj()))
    return connected(full_matrix(response(one_ports)), port)[
        :, [0, 1, 2, 3, 1, 2, 3], [0, 0, 0, 0, 1, 2, 3]
    ]


def solved_one_by_one(solution, count, seed=1):
    """Random boards and launches, and the share of the limits that each uses.

    Each has a mesh of its own.
    """
    wanted = requirements(solution.spec)
    goal = wanted.goal(41, solution.prediction.lead)
    frequencies = goal.ratios * wanted.f0
    # One board in each slice of each tolerance: fewer boards give as sure a count.
    rng = np.random.default_rng(seed)
    cube = np.array([(rng.permutation(count) + rng.random(count)) / count for _ in range(3)]).T
    boards, uses = (2 * cube - 1) * wanted.tolerances, []
    disc = np.sqrt(rng.random((count, 1, 5))) * np.exp(2j * np.pi * rng.random((count, 1, 5)))
    errors = FeedModel(solution.feeds.outputs, 50, frequencies).errors
    each, shared = errors[:2] if errors else np.zeros((2, len(frequencies)))
    launches = disc[..., :4] * each[:, None] + disc[..., 4:] * shared[:, None]
    with one_thread():
        for row, own in zip(boards.tolist(), launches, strict=True):
            departure = Departure(*row)
            if (dims := solution.dimensions).folded or dims.step_rise:
                ring = solution.ring.etched(departure.etch)
            else:
                ring = ring_of(etched(dims, departure.etch))
            field = FieldModel(
                ring, departure.applied_to(solution.stack), 50, wanted.start, wanted.stop
            )
            uses.append(
                goal.use(
                    at_connectors(
                        field.reflections(frequencies), solution.feeds, departure, frequencies, own
                    )
                )
            )
    return boards, launches[:, ::2], np.array(uses)


def checked_yield(solution, count, seed=1):
    """`chance` is how often sampling alone would put the count this far from the stated yield."""
    boards, launches, uses = solved_one_by_one(solution, count, seed)
    judged = solution.in_band
    stated, passed = judged.yield_percent, int((uses <= 1).sum())
    modelled = judged.goal.use(behind(judged.variation.on(boards), launches))
    return {
        "stated": stated,
        "counted": 100 * passed / count,
        "boards": count,
        "chance": binomtest(passed, count, np.clip(stated / 100, 0.001, 0.999)).pvalue,
        "misjudged": int(((modelled <= 1) != (uses <= 1)).sum()),
        "use_error": float((abs(modelled - uses) / np.maximum(uses, 1)).max()),
    }


def kept_promise(remedy, kind=None):
    """The remedy is built from its settings. It must clear this kind of finding."""
    after = unadvised(Spec(**remedy["settings"]), quiet)
    result = {"kind": kind, "works": kind not in [one.kind for one in causes(findings(after))]}
    if promise := re.search(r"\(yield (over )?([\d.]+) %( or more)?", remedy["text"]):
        stated, found = float(promise[2]), after.record["in_band"]["yield_percent"]
        true = found >= stated if promise[1] or promise[3] else abs(found - stated) <= 0.5
        result |= {"stated": stated, "found": found, "works": result["works"] and true}
    return result


def checked_remedies(ring):
    """Whoever follows the words of a remedy must arrive at its settings too."""
    results = []
    for finding in ring.findings:
        settings = [Spec(**remedy["settings"]) for remedy in finding["remedies"]]
        assert follow(ring.spec, finding["text"]) == settings, finding
        results += [kept_promise(remedy, finding["kind"]) for remedy in finding["remedies"]]
    return results


def checked(settings, seed=1, most=48):
    try:
        ring = design(Spec(**settings, formats="dxf"))
    except SpecError as error:
        return {"refused": str(error), "remedies": list(map(kept_promise, error.remedies))}
    solution, result = ring._solution, {"warnings": ring.warnings}
    if "in_band" in ring.record:
        # Where all boards pass or all fail, few are enough to show a wrong yield.
        sure = not 0.5 < solution.in_band.yield_percent < 99.5
        result["yield"] = checked_yield(solution, most // 4 if sure else most, seed)
    return result | {"remedies": checked_remedies(ring)}


def summary(rows):
    yields = [row["yield"] | {"seed": row["seed"]} for row in rows if "yield" in row]
    remedies = [one for row in rows for one in row.get("remedies", ())]
    print(len(rows), "designs;", sum("refused" in row for row in rows), "refused")
    print(sum(one["boards"] for one in yields), "boards;", end=" ")
    print(sum(one["misjudged"] for one in yields), "judged otherwise by the yield's model")
    print(sum(0.5 < one["stated"] < 99.5 for one in yields), "yields between 0.5 and 99.5 %")
    print("median error in use", np.median([one["use_error"] for one in yields]))
    for title, key in (
        ("furthest count", lambda one: abs(one["stated"] - one["counted"])),
        ("least likely count", lambda one: -one["chance"]),
        ("most misjudged", lambda one: one["misjudged"]),
        ("largest error in use", lambda one: one["use_error"]),
    ):
        print(title, max(yields, key=key))
    print(len(remedies), "remedies; failed:", [one for one in remedies if not one["works"]])


if __name__ == "__main__":
    if sys.argv[1:2] == ["summary"]:
        lines = (line for name in sys.argv[2:] for line in Path(name).read_text().splitlines())
        summary([json.loads(line) for line in lines])
    else:
        count, first = [*map(int, sys.argv[1:]), *(48, 0)[len(sys.argv) - 1 :]]
        for seed in range(first, first + count):
            row = {"seed": seed, "settings": ordinary(seed)} | checked(ordinary(seed), seed)
            print(json.dumps(row), flush=True)
