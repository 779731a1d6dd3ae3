"""What a spec asks of the board around its ring. No other module here reads a Spec."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from layoutgen.artwork.enclosure import WALL
from layoutgen.artwork.pcb import Order
from layoutgen.combining import drive_deg, how_to_combine
from layoutgen.connectors import WallFlange
from layoutgen.constructions import CONSTRUCTIONS, Construction
from layoutgen.display import frequencies
from layoutgen.media.stack import Layer, Stack
from layoutgen.media.stackups import ALL_STACKUPS, ANY_HOUSE, BoardHouse
from layoutgen.shape.dimensions import Dimensions
from layoutgen.spec import boxes
from layoutgen.spec.kinds import Size
from layoutgen.spec.layers import kind_of, laminate_name, stack
from layoutgen.spec.naming import token
from layoutgen.spec.settings import Spec, given, pins_ring

_BARE_MASKS = {"dxf", "gds"}


@dataclass(frozen=True)
class Ports:
    connector: str
    stated: bool  # a connector that the user did not ask for may be changed for another
    stored: bool  # the spec pins the whole board, as a build's own NAME.toml does
    thickness: float  # of the board at the connectors, with its copper
    construction: str
    z0: float
    feed_length: float | None
    pitch: float
    launch_tolerance: float | None
    load: str
    first: str | None = None  # the connector of port 1, if it has its own
    output_pitch: float | None = None
    flanges: Mapping[str, WallFlange] = field(default_factory=dict)  # in a box, by connector
    volts: float = 0.0  # the peak at port 1

    @property
    def kind(self) -> Construction:
        return CONSTRUCTIONS[self.construction]

    @property
    def terminations(self) -> tuple[str, ...]:
        """Of ports 1 to 4."""
        last = self.connector if self.load == "connector" else self.load
        return self.first or self.connector, self.connector, self.connector, last

    @property
    def connectors(self) -> tuple[str, ...]:
        """Each kind once."""
        return tuple(dict.fromkeys(self.terminations[:2]))


@dataclass(frozen=True)
class Fixings:
    holes: bool
    screw_hole: float | None
    screw_pitch: float | None
    dowel_hole: float
    heat_sink: bool  # the board is bolted to one


@dataclass(frozen=True)
class Process:
    track: float  # the narrowest that can be etched
    gap: float
    outer_copper: float  # thickness, before any plating
    board_house: BoardHouse
    stated_bond: float | None  # its thickness, where that does not follow the copper's


@dataclass(frozen=True)
class Backing:
    """What lies under the ground of a microstrip that is on top of a four-layer board."""

    dielectrics: tuple[Layer, ...]  # from the top down
    copper: float  # of the two inner layers

    @property
    def thickness(self) -> float:
        return sum(layer.thickness + self.copper for layer in self.dielectrics)


@dataclass(frozen=True)
class Caption:
    """What is written on a board beside its name."""

    frequency: str  # or the band
    ring: str  # which of the paper's rings it is, and any uneven split
    roles: tuple[tuple[str, ...], ...]  # of the four ports: the whole wording, then any shorter one
    etched: tuple[str, ...]  # what the mask has under the ring, then any shorter wording
    combining: tuple[str, ...] = ()  # how to drive it, if it may be a combiner
    is_combiner: bool = False

    @property
    def phases(self) -> tuple[str, str]:
        """The shortest wording for ports 2 and 3."""
        return self.roles[-1][1], self.roles[-1][2]

    @property
    def whole(self) -> str:
        return f"{self.frequency} {self.ring}".strip()


@dataclass(frozen=True)
class BoardRequirements:
    name: str
    caption: Caption
    stack: Stack
    f0: float
    band: tuple[float, float] | None
    margin: float | None
    ports: Ports
    fixings: Fixings
    process: Process
    order: Order
    checked: bool  # the slow checks are left out where only a bare mask is wanted
    ordered: bool  # the user gets files that a board house can make the board from
    backing: Backing | None = None
    max_size: tuple[float, float] | None = None

    @property
    def on_metal(self) -> bool:
        """A bolted load needs metal under the board, even if that is not meant to cool it."""
        return self.fixings.heat_sink or self.ports.load == "flange"

    @property
    def boxed(self) -> bool:
        return bool(self.ports.flanges)

    @property
    def highest(self) -> float:
        """The highest frequency at which the board must work."""
        return self.band[1] if self.band else self.f0


def _caption(spec: Spec, name: str, reference: str, lead: float) -> Caption:
    split = f"split={spec.split:g}dB" if spec.split else ""
    frequency = frequencies(*(spec.band or [spec.f0]), joint="\N{EN DASH}")
    ring = split if spec.band else f"m1={spec.m1:.10g} {split or reference}"
    on_mask = frequency if spec.band else token("f0", spec.f0)
    etched: tuple[str, ...] = (f"{on_mask} {ring}".strip(), on_mask)
    if name.startswith(f"{on_mask}-") and ring:
        etched = (ring,)  # a mask always has the name, and this one has the frequency
    output, drive = (f"{one:+g}°".replace("-", "\N{MINUS SIGN}") for one in (-lead, lead))
    is_combiner = spec.role == "combiner"
    if not spec.power and not is_combiner:
        return Caption(frequency, ring, (("IN", "0°", output, "LOAD"),), etched)
    # Amplifiers that were driven with the outputs' phases would burn the load.
    both = "IN / SUM", "0°", f"OUT {output} / IN {drive}", "LOAD"
    combining = "SUM", "IN 0°", f"IN {drive}", "LOAD"
    short = ("IN", "OUT 0°", f"OUT {output}", "LOAD") if spec.role == "polariser" else combining
    roles = (combining,) if is_combiner else (both, short)
    how = how_to_combine(drive_deg(lead), spec.split)
    return Caption(frequency, ring, roles, etched, (how,), is_combiner)


def usual_lead(spec: Spec) -> float:
    """The angle by which port 2 leads port 3, as far as that is known without a prediction."""
    return -90.0 if spec.root == "low-z" else 90.0


def walls(spec: Spec) -> float:
    """What the box of a strip in air adds to each of its two sizes. A board is measured alone."""
    return 0.0 if kind_of(spec).printed else 2 * WALL


def usable_size(spec: Spec) -> tuple[float, float]:
    """What `max_size` leaves for the board, or for the cavity around a strip in air."""
    width, height = Size.size(str(spec.max_size))
    return width - walls(spec), height - walls(spec)


def _ordered(spec: Spec) -> bool:
    """For a sandwich, KiCad gets only a footprint, which has no holes."""
    kind = kind_of(spec)
    wanted = "gerber" in spec.formats or ("kicad" in spec.formats and not kind.clamped)
    return kind.printed and wanted


def backing_of(spec: Spec) -> Backing | None:
    if not spec.stackup or not kind_of(spec).open:
        return None
    stock = ALL_STACKUPS[spec.stackup]
    return Backing(stock.dielectrics(spec.f0)[1:], stock.copper) if stock.cover else None


def _ports(spec: Spec, outer_copper: float) -> Ports:
    layers, buried = stack(spec), kind_of(spec).buried
    # A multilayer has as much again under its planes as lies over the strip.
    thickness = 2 * layers.spacing - layers.base.thickness if buried else layers.base.thickness
    if backing := backing_of(spec):
        thickness += backing.thickness
    return Ports(
        connector=spec.connector,
        stated="connector" in given(spec),
        stored=pins_ring(given(spec)) and given(spec).keys() >= {"feed_length", "margin"},
        thickness=round(thickness + 2 * outer_copper, 9),
        construction=spec.construction,
        z0=spec.z0,
        feed_length=spec.feed_length,
        pitch=spec.port_pitch,
        launch_tolerance=spec.launch_tolerance,
        load=spec.load,
        first=spec.port1_connector,
        output_pitch=spec.output_pitch,
        flanges={getattr(spec, name): one for name, one in reversed(boxes.flanges(spec).items())},
        volts=math.sqrt(2 * boxes.port_watts(spec)[0] * spec.z0),
    )


def board_requirements(
    spec: Spec, name: str, reference: str, dims: Dimensions, lead: float | None = None
) -> BoardRequirements:
    stock = ALL_STACKUPS[spec.stackup] if spec.stackup else None
    least = min(spec.min_width, spec.min_gap)
    board_house = stock.board_house if stock else ANY_HOUSE._replace(track=least)
    outer_copper = stock.outer_copper if stock and kind_of(spec).buried else spec.copper
    finished = reference == "tuned" and bool(spec.band or spec.connector != "none")
    return BoardRequirements(
        name=name,
        caption=_caption(spec, name, reference, lead or usual_lead(spec)),
        stack=stack(spec),
        f0=spec.f0,
        band=spec.band,
        margin=spec.margin,
        ports=_ports(spec, outer_copper),
        fixings=Fixings(
            spec.holes,
            spec.screw_hole,
            spec.screw_pitch,
            spec.dowel_hole,
            spec.cooling == "heatsink" or spec.enclosure,
        ),
        process=Process(
            spec.min_width,
            spec.min_gap,
            outer_copper,
            board_house,
            given(spec).get("bond_thickness"),
        ),
        order=Order(
            material=laminate_name(spec) or "laminate",
            narrowest=min(dims.widths().values()),
            etch_tolerance=spec.etch_tolerance,
            stackup=spec.stackup,
            board_house=board_house,
            edge=board_house.edge,
        ),
        checked=finished or not _BARE_MASKS.issuperset(spec.formats),
        ordered=_ordered(spec),
        backing=backing_of(spec),
        max_size=usable_size(spec) if spec.max_size else None,
    )
