"""Every board that can be bought, as far as the user's own settings allow it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from layoutgen.connectors import CONNECTORS, WALL_CONNECTORS
from layoutgen.errors import SpecError
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.stackups import ALL_STACKUPS, STACKUPS, TWO_LAYER_STACKUPS
from layoutgen.spec import layers
from layoutgen.spec.kinds import AUTO
from layoutgen.spec.layers import kind_of
from layoutgen.spec.sellers import seller
from layoutgen.spec.settings import Spec, from_parsed, parsed, typed, with_remedies

# The cheapest comes first.
COST_CLASSES = (
    "your own material",
    "two-layer FR-4",
    "four-layer FR-4",
    "RO4000",
    "PTFE",
    "milled box",
)
_IN_AIR_FROM = 200.0  # watts. Below this, a board does the job for far less.
_SAME_THICKNESS = 0.06  # so that 1.6 mm means all the boards that are sold as that
_COPPER = "1oz"  # the least that a board with plated holes can have
_THICKNESSES = ("board_thickness", "ground_spacing")


class Cost(NamedTuple):
    """It sorts from cheap to costly. layoutgen knows no prices."""

    rank: int  # in COST_CLASSES
    clamped_connectors: bool
    branded: bool  # an FR-4 that must be asked for by its name
    boards: int
    unsold: bool  # no house is known to have it as a product

    def __str__(self) -> str:
        parts = [COST_CLASSES[self.rank], *["branded"] * self.branded]
        parts += ["two boards"] * (self.boards > 1)
        return ", ".join(parts + ["clamp-on SMAs"] * self.clamped_connectors)


class Candidate(NamedTuple):
    spec: Spec
    cost: Cost

    @property
    def label(self) -> str:
        spec = self.spec
        material = spec.stackup or (
            f"{layers.stack(spec).base.thickness:g} mm {spec.laminate or f'of er {spec.er:g}'}"
        )
        if not kind_of(spec).printed:
            material = f"{spec.copper:g} mm {spec.metal} in {spec.ground_spacing:g} mm of"
        return (
            f"{material} {spec.construction}, {'1 section' if spec.sections == 1 else '2 sections'}"
        )


def candidates(stated: Mapping[str, Any]) -> list[Candidate]:
    """`stated` are parsed settings. If they rule out every board, the error says why."""
    if not stated.keys() & {"band", "f0"}:
        raise SpecError(
            "band is missing. Give the band to choose a board for, such as 2.4-2.5GHz.",
            setting="band",
        )
    found, refusals = _allowed(stated)
    if not found:
        raise max(refusals.values(), key=len)[0] if refusals else _no_such_board(stated)
    return found


def _allowed(stated: Mapping[str, Any]) -> tuple[list[Candidate], dict[str, list[SpecError]]]:
    """The boards, and the errors of those that the settings contradict, by their text."""
    found, refusals = [], defaultdict(list)
    for board in _boards(stated):
        for sections in (2, 1) if stated.get("sections", AUTO) == AUTO else [stated["sections"]]:
            added = {**parsed(board.items()), "sections": sections}
            try:
                spec = from_parsed({**_narrowed(stated, added), **added})
            except SpecError as error:
                refusals[str(error)].append(_for_any_board(error, stated, added))
                continue
            if kind_of(spec).clamped and "connector" not in stated:
                spec = spec.replace(connector=_edge_connector(spec))
            if not spec.board_house or seller(spec):
                found.append(Candidate(spec, _cost(spec)))
    return found, refusals


def _narrowed(stated: Mapping[str, Any], added: Mapping[str, Any]) -> Mapping[str, Any]:
    """A laminate or a thickness that has only picked a stack-up is left out."""
    picked = ("laminate", "board_thickness") if "stackup" in added.keys() - stated.keys() else ()
    return {name: value for name, value in stated.items() if name not in picked}


def _for_any_board(
    error: SpecError, stated: Mapping[str, Any], added: Mapping[str, Any]
) -> SpecError:
    """Its remedies must not narrow the choice to the board that it came from."""
    own = {name: text for name, text in typed(added).items() if name not in stated}.items()
    for one in error.remedies:
        one["settings"] = dict(pair for pair in one["settings"].items() if pair not in own)
    return error


def _no_such_board(stated: Mapping[str, Any]) -> SpecError:
    narrowing = *_THICKNESSES, "stackup", "laminate", "finish", "copper", "construction"
    names = [name for name in (*narrowing, "board_house") if name in stated]
    enough = [n for n in names if _allowed({k: v for k, v in stated.items() if k != n})[0]]
    asked = " with ".join(f"{name} = {typed(stated)[name]}" for name in enough or names)
    text = f"{asked} leaves no stock board to choose. `layoutgen boards` lists them."
    changes = [{name: None} for name in enough] or [dict.fromkeys(names)]
    return with_remedies(SpecError(text, setting=(enough or names)[0], changes=changes), stated)


def _boards(stated: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The settings that each board adds."""
    wanted = stated.get("construction")
    boxed = stated.get("enclosure") or WALL_CONNECTORS.keys() & {stated.get("connector")}
    if wanted == "air" or (not wanted and (boxed or stated.get("power", 0) >= _IN_AIR_FROM)):
        yield {"construction": "air"}
    if wanted == "air":
        return
    stock = [stated["stackup"]] if "stackup" in stated else list(_stock(stated))
    if "stackup" not in stated:
        copper = {} if "copper" in stated else {"copper": _COPPER}
        for material in _materials(stated, stock):
            for construction in [wanted] if wanted else ("microstrip", "sandwich"):
                if construction != "multilayer" or stated.keys() & {"laminate", "er"}:
                    yield {**material, **copper, "construction": construction}
    for name in stock:
        usual = ("multilayer", "microstrip") if name in STACKUPS else ("microstrip", "sandwich")
        # Whoever names a board of two layers means one of them.
        own = usual[:1] if "stackup" in stated and name not in STACKUPS else usual
        for construction in [wanted] if wanted else own:
            if construction in usual or "stackup" in stated:
                yield {"stackup": name, "construction": construction}


def _is_own_board(stated: Mapping[str, Any]) -> bool:
    return bool(stated.keys() & {"laminate", "er"} and stated.keys() & _THICKNESSES)


def _stock(stated: Mapping[str, Any]) -> Iterator[str]:
    """The stack-ups that the settings allow. A laminate or a thickness means two layers."""
    own = stated.keys() & {"er", "ground_spacing"} or stated.get("metal", "copper") != "copper"
    laminate, thickness = stated.get("laminate"), stated.get("board_thickness")
    if own or (_is_own_board(stated) and "board_house" not in stated):
        return
    if laminate and stated.get("construction") == "multilayer":
        return
    for name, one in (TWO_LAYER_STACKUPS | ({} if laminate or thickness else STACKUPS)).items():
        sizes = one.base.thickness, float(one.sold_as.split()[0])
        fits = not thickness or any(_is_near(size, thickness) for size in sizes)
        has_options = one.laminate == "FR-4" or stated.get("copper", one.copper) == one.copper
        has_options &= stated.get("finish", one.finishes[0]) in one.finishes
        sells = stated.get("board_house", one.board_house.name) == one.board_house.name
        if fits and has_options and sells and laminate in (None, one.laminate):
            yield name


def _is_near(size: float, other: float) -> bool:
    return abs(size / other - 1) < _SAME_THICKNESS


def _materials(stated: Mapping[str, Any], stock: list[str]) -> Iterator[dict[str, Any]]:
    """The laminates, apart from those that are among the `stock` boards. FR-4 is sold only so."""
    if _is_own_board(stated):
        yield from [{}] * (not stock)
        return
    if "er" in stated and "laminate" not in stated:
        raise SpecError(
            "er describes a material of your own. Give its board_thickness too.", setting="er"
        )
    thickness, asked = stated.get("board_thickness"), stated.get("laminate")
    sold = {(ALL_STACKUPS[name].laminate, ALL_STACKUPS[name].base.thickness) for name in stock}
    # These are known only as the boards of one house, or not well enough without their maker.
    only_stock = {one.laminate for one in ALL_STACKUPS.values() if one.laminate.startswith("ZYF")}
    only_stock |= {name for name, one in LAMINATES.items() if one.kind == "FR-4"}
    names = [name for name in LAMINATES if name not in only_stock]
    if asked:
        names = [] if asked in only_stock and stock else [asked]
    for name in names:
        for size in LAMINATES[name].thicknesses:
            if (name, size) not in sold and (not thickness or _is_near(size, thickness)):
                yield {"laminate": name, "board_thickness": size}


def _edge_connector(spec: Spec) -> str:
    """The one that a microstrip of this thickness gets, so that like is compared with like."""
    thickness = layers.stack(spec).base.thickness + 2 * spec.copper
    names = "sma-edge", "sma-edge-thin", "sma-clamp", "sma-vertical", "none"
    return next(n for n in names if CONNECTORS[n].thinnest <= thickness <= CONNECTORS[n].thickest)


def _cost(spec: Spec) -> Cost:
    if not kind_of(spec).printed:
        return Cost(len(COST_CLASSES) - 1, False, False, 1, True)
    laminate = layers.material(spec)
    kind = laminate.kind.replace("FR-4", "two-layer FR-4") if laminate else COST_CLASSES[0]
    if spec.stackup in STACKUPS:
        kind = "four-layer FR-4"
    clamped = spec.stackup not in STACKUPS and _edge_connector(spec) == "sma-clamp"
    clamped &= spec.connector in ("sma-edge", "sma-clamp")
    branded = "FR-4" in kind and spec.laminate not in (None, "FR-4")
    boards = 2 if kind_of(spec).clamped else 1
    return Cost(COST_CLASSES.index(kind), clamped, branded, boards, not spec.stackup)
