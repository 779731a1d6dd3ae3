"""The summary of a record. It starts with the answer; `details` has the rest."""

from collections.abc import Iterator

import click

from layoutgen.cli.details import Record, dimensions, entry, match, other_details
from layoutgen.combining import fault_table, how_to_combine, load_sentence
from layoutgen.constructions import CONSTRUCTIONS
from layoutgen.display import (
    FIGURES,
    LINE_NAMES,
    frequencies,
    percent,
    rating,
    tolerance_name,
    volts,
    watts,
)
from layoutgen.loads import CHIPS, IN_PARALLEL
from layoutgen.media.finishes import FINISHES
from layoutgen.media.metals import conductor
from layoutgen.polarising import how_to_polarise
from layoutgen.spec.ranges import Band


def summary(record: Record, *, verbose: bool = False, with_dimensions: bool = False) -> str:
    lines = [*_answer(record), *_limits(record), "", *_board(record), *_power(record)]
    lines += _role(record)
    if verbose or with_dimensions:
        lines += ["", *dimensions(record)]
    if verbose:
        lines += ["", *other_details(record)]
    if record["notes"]:
        lines += ["", *(entry("Note", note) for note in record["notes"])]
    return "\n".join(lines)


def _where(record: Record) -> str:
    band, f0 = (record["settings"][name] for name in ("band", "f0"))
    if band:
        return f"from {frequencies(*Band.edges(band, float(f0.removesuffix('GHz'))))}"
    return f"at {frequencies(float(f0.removesuffix('GHz')))}"


def _answer(record: Record) -> Iterator[str]:
    worst, size = record.get("in_band"), record["board_mm"]
    yield click.style(record["name"], bold=True)
    if worst:
        place = "the connectors" if record["board"]["launch"] else "the ends of the feeds"
        met = "are met" if worst["met"] else "are NOT MET"
        result = f"The limits {met} {_where(record)}, at {place}, in simulation."
        if record.get("power", {}).get("rise_k", 0) > record["settings"]["max_temperature_rise"]:
            result += f" The {_noun(record)} is TOO HOT."
        yield entry("Result", result)
        yield entry("Yield", _yield(worst, record))
    elif "prediction" in record:
        yield entry("Result", "The field solver cannot take this ring, so it was not simulated.")
    else:
        how = "To simulate it, add report to formats."
        yield entry("Result", f"The ring was drawn by rule, and not simulated. {how}")
    yield entry("Size", f"{size['width']:.1f} x {size['height']:.1f} mm")
    if worst:
        loss = record["at_connectors"]["insertion_loss_db"]
        at_most = " at most" if record["settings"]["band"] else ""
        split = record["settings"].get("split")
        besides = "the split" if split else "the 3 dB split"
        yield entry(
            "Loss", f"{loss:.2f} dB{at_most} from the input to the outputs, besides {besides}"
        )
        if split:
            way = "stronger" if split > 0 else "weaker"
            text = f"Port 2 is {abs(split):g} dB {way} than port 3. The imbalance counts from that."
            yield entry("Split", text)


def _noun(record: Record) -> str:
    return CONSTRUCTIONS[record["settings"]["construction"]].noun


def _yield(worst: Record, record: Record) -> str:
    share = percent(worst["yield_percent"]).capitalize()
    text = f"{share} % of {_noun(record)}s are expected to meet them."
    text += f" {doubt}" if (doubt := record.get("er_doubt")) else ""
    added = worst["tolerance_use"]
    if any(added.values()) and worst["met"] and worst["yield_percent"] <= 99:
        name = tolerance_name(max(added, key=added.get), record["settings"]["construction"])
        text += f" The tolerance of {name} matters most."
    return text


def _limits(record: Record) -> Iterator[str]:
    if "in_band" not in record:
        return
    error = record["prediction"]["error_estimate"]
    result = "worst in band" if record["settings"]["band"] else "result"
    yield ""
    launched = record.get("with_launch_error")
    heading = f"  {'':<13}{'limit':>17}{result:>16}{'margin':>14}"
    yield click.style(heading + f"{'with launch error':>20}" * bool(launched), bold=True)
    for figure in FIGURES:
        limit, value = record["settings"][figure.setting], record["at_connectors"][figure.key]
        margin, unit = figure.margin(round(value, figure.digits), limit), figure.unit
        shown, spare = f"{value:.{figure.digits}f} {unit}", f"{margin:z.{figure.digits}f} {unit}"
        if figure.is_minimum and (shown := match(value, error)).startswith("over"):
            floor = float(shown.split()[1])
            spare = f"over {floor - limit:g} dB" if floor > limit else "unsure"
        asked = f"{'at least' if figure.is_minimum else 'at most'} {limit:g} {unit}"
        erring = f"{launched[figure.key]:.{figure.digits}f} {unit}" if launched else ""
        missed = "  NOT MET" if figure.margin(value, limit) < 0 else ""
        if launched and not missed and figure.margin(launched[figure.key], limit) < 0:
            missed = "  at risk"
        yield f"  {figure.name:<13}{asked:>17}{shown:>16}{spare:>14}{erring:>20}{missed}".rstrip()


def _board(record: Record) -> Iterator[str]:
    s, board = record["settings"], record["board"]
    thickness = record["layers"]["base"]["thickness_mm"]
    laminate = s["laminate"] or f"of er {s['er']:g}"
    material = s["stackup"] or f"{thickness:.4g} mm {laminate}"
    copper = conductor(s["copper"], s["metal"], s["conductivity"])
    if s["finish"] != "bare":
        copper += f"; {FINISHES[s['finish']].title} finish"
    kind = CONSTRUCTIONS[s["construction"]]
    if kind.printed:
        yield entry("Board", f"{kind.title}; {material}; {copper}")
    else:
        count = len(record["spacers_mm"])
        held = f"PTFE spacers hold it in {count} places" if count else "it hangs on its four pins"
        yield entry("Strip", f"{kind.title}; {copper}; {held}")
    if box := record.get("enclosure"):
        outer, inner = (
            "{:.1f} x {:.1f} x {:.4g} mm".format(*box[n]) for n in ("outer_mm", "inner_mm")
        )
        resonance = f"its lowest resonance is at {frequencies(box['resonance_ghz'])}"
        yield entry("Box", f"{outer} outside, and {inner} inside; {resonance}")
    if board["launch"]:
        yield entry("Connector", f"{board['connector']}; its launch is {board['launch']}")
    else:
        yield entry("Connector", "none")
    if first := board.get("port1_connector"):
        launch = board["port1_launch"]
        yield entry("Port 1", f"{first}; its launch is {launch}" if launch else "no connector")
    if (load := s.get("load", "connector")) != "connector":
        what = "a bolted load, " + ("inside the box" if box else "on metal under the board")
        if size := CHIPS.get(load):
            what = (
                f"two {load} chip resistors of {IN_PARALLEL * s['z0']:g} ohm in parallel, which "
                f"usually take only {watts(IN_PARALLEL * size.watts)} together"
            )
        yield entry("Port 4", what)


def _power(record: Record) -> Iterator[str]:
    if not (power := record.get("power")):
        return
    limit = record["settings"]["max_temperature_rise"]
    takes = (
        f"The {_noun(record)} takes about {rating(power['rating_w'])}, for a rise of {limit:g} K."
    )
    yield entry("Power", f"{takes} This estimate assumes {power['assumes']}.")
    if "input_w" in power:
        text = (
            f"At {watts(power['input_w'])}, the {_noun(record)} loses {watts(power['lost_w'])}, "
            f"and its hottest point, in the {LINE_NAMES[power['hottest_line']]}, warms by "
            f"{power['rise_k']:.1f} K. The highest voltage is {volts(power['peak_v'])} at its peak."
        )
        if "combining" not in record:
            text += f" {load_sentence(power)}"
        yield entry("Heat", text)


def _role(record: Record) -> Iterator[str]:
    settings, cases = record["settings"], record.get("combining")
    if cases or settings["power"]:
        yield entry("Combining", how_to_combine(record["drive_deg"], settings["split"]))
    if cases:
        yield ""
        for number, (name, *cells) in enumerate(fault_table(cases)):
            text = f"  {name:<26}{cells[0]:>14}{cells[1]:>14}   {''.join(cells[2:])}".rstrip()
            yield click.style(text, bold=not number or None)
    if settings["role"] == "polariser":
        ratio = record.get("at_connectors", {}).get("axial_ratio_db")
        text = f"The hybrid alone gives an axial ratio of up to {ratio:.2f} dB. " if ratio else ""
        yield entry("Antenna", text + how_to_polarise(record["drive_deg"]))
