"""Checks that the ring, its load and its connectors take the power."""

import math
from collections.abc import Iterator

from layoutgen.advice import changes
from layoutgen.advice.connector_checks import fitting_connectors
from layoutgen.combining import IF_ONE_FAILS
from layoutgen.connectors import CONNECTORS, PEAK_VOLTS_PER_MM
from layoutgen.display import LINE_NAMES, frequencies, rating, shown_apart, watts
from layoutgen.findings import Change, Family, Fault, Finding
from layoutgen.heat.rating import Heating, load_watts
from layoutgen.loads import CHIPS, IN_PARALLEL
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.stackups import LAMINATE_HOUSES, TWO_LAYER_STACKUPS
from layoutgen.model.departure import Departure
from layoutgen.sizing.solution import Judged, Solution
from layoutgen.spec import layers
from layoutgen.spec.boxes import PINS, port_watts
from layoutgen.spec.layers import highest, kind_of
from layoutgen.spec.settings import Spec

_EXPANSION = 17.0  # ppm/K of the copper. Longer lines act like twice as much more εr.
_AMBIENT = 25.0  # °C
_COOL_LAMINATES = ("RO4350B", "RO4003C", "RO3003")


def findings(solution: Solution, heat: Heating | None) -> list[Finding]:
    found = list(_rise_too_high(solution.spec))
    if not heat or not (power := solution.spec.power):
        return found
    checks = _too_hot, _weak_load, _weak_connector, _high_voltage, _detuned
    return found + [finding for check in checks for finding in check(solution, heat, power)]


def _rise_too_high(spec: Spec) -> Iterator[Finding]:
    laminate, rise = layers.material(spec), spec.max_temperature_rise
    if laminate and rise > (most := laminate.highest_celsius - _AMBIENT):
        yield Finding(
            Fault.RISE_TOO_HIGH,
            f"max_temperature_rise = {rise:g} K would take {layers.laminate_name(spec)} to "
            f"{_AMBIENT + rise:g} C in a room of {_AMBIENT:g} C, and it should stay under "
            f"{laminate.highest_celsius:g} C. So the rating is too high.",
            known_remedies=[{"max_temperature_rise": f"{most:g}K"}],
        )


def _too_hot(solution: Solution, heat: Heating, power: float) -> Iterator[Finding]:
    if not heat.too_hot:
        return
    spot, limit = heat.hottest(power), solution.spec.max_temperature_rise
    rise = shown_apart(spot.rise, limit) if spot.rise < 300 else "over 300"
    yield Finding(
        Fault.TOO_HOT,
        f"the {kind_of(solution.spec).noun} is TOO HOT: at power = {watts(power)}, the "
        f"{LINE_NAMES[spot.line]} would warm by {rise} K, and max_temperature_rise is {limit:g} K. "
        f"This ring takes {rating(heat.rating)}.",
        known_remedies=[{"power": rating(heat.rating).replace(" ", "")}],
        candidates=lambda: _cooler_boards(solution.spec),
    )


def _cooler_boards(spec: Spec) -> list[Family]:
    """Single changes, and then several together."""
    sink = {"cooling": "heatsink"} if spec.cooling == "air" else {}
    copper: Change = {"copper": "70um"} if spec.copper < 0.07 and not spec.stackup else {}
    single = {"sections": 1} if spec.sections == 2 else {}
    laminates = [one for name in _COOL_LAMINATES for one in _on_laminate(spec, name)]
    if spec.board_house and spec.board_house not in LAMINATE_HOUSES:
        laminates = _cooler_stock(spec)
    (freed,) = changes.unpinned(spec)
    if freed:
        freed = {**freed, **changes.without(spec, "feed_length", "margin", "connector", "m1")[0]}
    if not kind_of(spec).printed:
        laminates = [*changes.boards(spec, thicker=True)]
        (copper,) = changes.without(spec, "metal", "conductivity")
    most = [{**sink, **one, **more} for more in ({}, single) for one in laminates if sink or more]
    families: list[Family] = [laminates, [copper], [single], most]
    return [[sink], *([{**one, **freed} for one in family if one] for family in families)]


def _cooler_stock(spec: Spec) -> list[Change]:
    """The house's thickest boards of the laminates that carry heat best."""
    kind = "sandwich" if kind_of(spec).clamped else "microstrip"
    found: list[Change] = [
        {"stackup": name, "construction": kind}
        for name, one in TWO_LAYER_STACKUPS.items()
        if one.board_house.name == spec.board_house and name != spec.stackup
        if one.laminate in _COOL_LAMINATES
    ]
    return found[-1:]


def _on_laminate(spec: Spec, name: str) -> list[Change]:
    """The thickest stock board, which has the widest lines."""
    thickness = max(LAMINATES[name].stock)
    if name == layers.laminate_name(spec) and layers.stack(spec).base.thickness >= thickness:
        return []
    change = {"laminate": name, "board_thickness": f"{thickness:g}mm"}
    if spec.stackup:
        kind = "sandwich" if kind_of(spec).clamped else "microstrip"
        change |= {"construction": kind, "copper": "1oz"}
    return [change]


def _weak_load(solution: Solution, _: Heating, power: float) -> Iterator[Finding]:
    kind, needed = solution.spec.load, load_watts(solution.spec)
    if kind not in CHIPS or needed <= IN_PARALLEL * CHIPS[kind].watts:
        return
    larger = [{"load": name} for name, one in CHIPS.items() if needed <= IN_PARALLEL * one.watts]
    when = "if one of two amplifiers fails or one output is left open"
    if needed > 1.001 * IF_ONE_FAILS * power:
        when = f"from two outputs with max_vswr = {solution.spec.max_vswr:g}"
    yield Finding(
        Fault.WEAK_LOAD,
        f"load = {kind} usually takes {watts(IN_PARALLEL * CHIPS[kind].watts)}, but it gets "
        f"{watts(needed)} {when}.",
        candidates=lambda: [[*larger[:1], {"load": "flange"}, {"load": "connector"}]],
    )


def _takes(connector: str, power: float, spec: Spec) -> bool:
    if not (own := CONNECTORS[connector].rating):
        return True
    return power <= own.limit(highest(spec), spec.z0)


def _stronger_connectors(solution: Solution) -> list[Change]:
    """The least that will do at each port, then one kind for all, and at last none."""
    spec, feeds = solution.spec, solution.feeds
    (freed,) = changes.without(spec, "feed_length", "margin", *PINS.values())
    names = fitting_connectors(solution)
    first, others = (
        next((one for one in (feed.connector, *names) if _takes(one, power, spec)), "none")
        for feed, power in zip(feeds[:2], port_watts(spec), strict=True)
    )
    pairs = dict.fromkeys(
        [(others if first != "none" else first, first), (first,) * 2, ("none",) * 2]
    )
    return [
        {"connector": rest, "port1_connector": None if own == rest else own, **freed}
        for rest, own in pairs
        if not (spec.enclosure and "none" in (rest, own))
    ]


def _lower_power(solution: Solution) -> Change:
    """The most that the connectors take, with two digits."""
    spec, shares = solution.spec, []
    for feed, needed in zip(solution.feeds[:2], port_watts(spec), strict=True):
        if own := CONNECTORS[feed.connector].rating:
            shares.append(own.limit(highest(spec), spec.z0) / needed)
    power = 0.999 * min(shares) * (spec.power or 0.0)
    step = 10 ** (math.floor(math.log10(power)) - 1)
    return {"power": f"{math.floor(power / step) * step:.6g}W"}


def _weak_connector(solution: Solution, _: Heating, power: float) -> Iterator[Finding]:
    spec, ghz = solution.spec, highest(solution.spec)
    places, reasons, faults = ("port 1", "ports 2 and 3"), [], []
    for place, feed, needed in zip(places, solution.feeds[:2], port_watts(spec), strict=True):
        own = CONNECTORS[feed.connector].rating
        if not own or _takes(feed.connector, needed, spec):
            continue
        if (most := own.watts_at(ghz)) == own.limit(ghz, spec.z0):
            faults.append(Fault.WEAK_CONNECTOR)
            why = f"takes about {watts(most)} at {frequencies(ghz)}, and needs {watts(needed)}"
        else:
            faults.append(Fault.HIGH_VOLTAGE)
            volts = math.ceil(math.sqrt(2 * needed * spec.z0))
            why = f"gets a peak of {volts} V, and about {math.floor(own.peak_volts)} V is safe"
        reasons.append((f"The {feed.connector} at {place} {why}.", own.source))
    if not faults:
        return
    sentences, sources = zip(*reasons, strict=True)
    mismatch = f" with max_vswr = {spec.max_vswr:g}" * (spec.max_vswr > 1)
    said = (*sentences, *dict.fromkeys(sources if Fault.WEAK_CONNECTOR in faults else ()))
    stronger = _stronger_connectors(solution)
    yield Finding(
        min(faults),
        f"power = {watts(power)}{mismatch} may be too much for the connectors. {' '.join(said)}",
        known_remedies=[_lower_power(solution)],
        candidates=lambda: [stronger],
        hint="With none, a line ends bare, for a connector of your own."
        * any("none" in one.values() for one in stronger[:1]),
    )


def _smallest_gap(solution: Solution, heat: Heating) -> float:
    """Across air, from the lines to the ground or to each other."""
    dims, gaps = solution.dimensions, list[float | None]()
    if solution.stack.kind.printed:
        copper = heat.board.artwork.unprinted_pcbs[0].copper
        gaps += [one.signal.distance(one.ground) for one in (copper[0], copper[-1]) if all(one[1:])]
    else:
        gaps.append(solution.stack.base.thickness)
    if not kind_of(solution.spec).buried:  # there, resin fills the ring's own gaps
        gaps += [
            *dims.fold_gaps().values(),
            dims.centre_gap,
            dims.window_length,
            dims.window_height,
        ]
        gaps.append(dims.step_rise and dims.step_notch)
    return float(min(filter(None, gaps), default=math.inf))


def _high_voltage(solution: Solution, heat: Heating, power: float) -> Iterator[Finding]:
    spec, volts, gap = solution.spec, heat.peak_volts(power), _smallest_gap(solution, heat)
    if volts <= (safe := gap * PEAK_VOLTS_PER_MM):
        return
    wider = {"min_gap": f"{math.ceil(10.5 * volts / PEAK_VOLTS_PER_MM) / 10:g}mm"}
    lower = (f"{float(f'{share * power * (safe / volts) ** 2:.2g}'):g}W" for share in (0.9, 0.5))
    yield Finding(
        Fault.HIGH_VOLTAGE,
        f"power = {watts(power)} gives a peak of {volts:.0f} V, which is high for the "
        f"smallest gap of {gap:.2f} mm. The rule of thumb for coaxial flanges, 300 V rms for each "
        f"mm of air, allows {safe:.0f} V.",
        candidates=lambda: [
            [{**wider, **changes.unpinned(spec)[0], **changes.without(spec, "feed_length")[0]}],
            [] if solution.stack.kind.printed else changes.boards(spec, thicker=True),
            [{"power": one} for one in lower],
        ],
    )


def _detuned(solution: Solution, heat: Heating, power: float) -> Iterator[Finding]:
    """The whole ring is taken to be as warm as its hottest point."""
    if not isinstance(solution, Judged) or not solution.in_band.met or heat.too_hot:
        return
    spec, judged = solution.spec, solution.in_band
    laminate, rise = layers.material(spec), heat.hottest(power).rise
    drift = (laminate.er_drift or 0.0) if laminate else 0.0
    warm = Departure(er=1e-6 * (drift + 2 * _EXPANSION) * rise)
    if judged.goal.use(judged.variation(warm)) > 1:
        yield Finding(
            Fault.DETUNED_BY_HEAT,
            f"warming by {rise:.3g} K shifts the ring's band by {-50 * warm.er:+.2g} %, and it "
            "then misses its limits.",
            candidates=lambda: (
                changes.set_to(spec, "cooling", "heatsink"),
                ({"power": f"{share * power:.2g}W"} for share in (0.5, 0.2, 0.05)),
            ),
        )
