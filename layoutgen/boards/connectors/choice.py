"""The choice of a connector that fits the board, and its launch."""

from dataclasses import replace
from importlib import import_module
from types import ModuleType

from layoutgen.boards.connectors.body import Body
from layoutgen.boards.connectors.launch import Launch, Site, WallJoint
from layoutgen.boards.requirements import Ports
from layoutgen.connectors import CONNECTORS, WallFlange
from layoutgen.errors import SpecError
from layoutgen.findings import Fault, Finding

# A spec that was stored without its connector dates from when these were the only ones.
_FIRST_CONNECTORS = ("sma-edge", "sma-vertical", "none")
_CLAMP_UNDER = 0.7  # mm. It is costly, so a thicker board gets it only if the user asks.


def _module(connector: str) -> ModuleType:
    return import_module(f"{__package__}.{CONNECTORS[connector].module}")


def launch_of(connector: str, site: Site, flange: WallFlange | None = None) -> Launch:
    """A wall connector comes with its `flange`, which has the user's own pin."""
    sizes = (flange,) if flange else CONNECTORS[connector].sizes
    launch: Launch = _module(connector).launch(site, *sizes)
    return launch


def body_of(connector: str, front: float, joint: WallJoint | None = None) -> Body:
    """The connector on a board whose front is at this height."""
    sizes = (joint.through,) if joint else CONNECTORS[connector].sizes
    body: Body = _module(connector).body(front, *sizes)
    return body


def fitting(ports: Ports) -> list[str]:
    """The connectors that fit the board."""
    return [
        name
        for name, one in CONNECTORS.items()
        if one.thinnest <= ports.thickness <= one.thickest
        and ports.construction in one.constructions
        and bool(one.flange) == bool(ports.flanges)
    ]


def _misfit(setting: str, name: str, ports: Ports) -> str:
    asked = CONNECTORS[name]
    if ports.construction not in asked.constructions:
        needs = "an open strip" if ports.kind.buried else "solder mask"
        return (
            f"{setting} = {name} needs {needs}, and a {ports.construction} has none. It fits "
            f"construction = {' or '.join(asked.constructions)}."
        )
    least = f"{asked.thinnest:g} to" if asked.thinnest else "up to"
    return (
        f"{setting} = {name} fits boards of {least} {asked.thickest:g} mm, and this "
        f"one is {ports.thickness:.4g} mm with its copper."
    )


def fitted(ports: Ports) -> tuple[Ports, list[Finding]]:
    """With a connector that fits, and a finding if that is of another kind than was expected."""
    fit = fitting(ports)
    usual = [name for name in fit if not CONNECTORS[name].on_request]
    if ports.kind.clamped and ports.first:  # its cover is cut back at all ports
        usual.remove("none")
    if ports.first and ports.first not in fit:
        cause = _misfit("port1_connector", ports.first, ports)
        changes = [{"port1_connector": name} for name in usual]
        raise SpecError(cause, setting="port1_connector", changes=changes)
    if ports.connector in fit:
        return ports, []
    cause = _misfit("connector", ports.connector, ports)
    if ports.stated:
        raise SpecError(cause, setting="connector", changes=[{"connector": one} for one in usual])
    if ports.stored:
        usual = [name for name in usual if name in _FIRST_CONNECTORS]
    chosen = next(name for name in usual if name != "sma-clamp" or ports.thickness < _CLAMP_UNDER)
    ports = replace(ports, connector=chosen)
    if chosen not in _FIRST_CONNECTORS:
        return ports, []
    instead = "no connectors" if chosen == "none" else f"{chosen} connectors"
    text = f"{cause} So the board has {instead}."
    return ports, [Finding(Fault.OTHER_CONNECTOR, text, [{"connector": chosen}])]
