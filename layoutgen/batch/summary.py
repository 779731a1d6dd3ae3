"""summary.csv: a row for each variant. It opens in Excel, and reads back as a table."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from layoutgen.spec.grid import as_text
from layoutgen.spec.headings import FIGURES, RESULTS
from layoutgen.spec.layers import supplied
from layoutgen.spec.relations import FOLD_COUNTS
from layoutgen.spec.settings import SETTINGS, dumped, from_parsed

# Programs may read by position, so a released column never moves: each release adds its own here.
_RELEASED = """
    name status message f0 z0 m1 branch_ratio m3 root laminate er loss_tangent ground_spacing
    board_thickness copper line_model reference end_reference centre_reference series_reference
    port_width series_width end_width centre_width window_length window_height centre_height
    feed_length port_pitch margin holes screw_hole screw_pitch dowel_hole min_width min_gap
    etch_bias polarity mirror scale film_scale_x film_scale_y f_start f_stop points dxf_version
    panel_size formats port_width_mm series_width_mm end_width_mm centre_width_mm window_length_mm
    window_height_mm centre_height_mm board_width_mm board_height_mm model return_loss_db
    isolation_db balance_db phase_deg insertion_loss_db band_start_ghz band_stop_ghz
    bandwidth_percent error_estimate band min_return_loss min_isolation max_imbalance
    max_phase_error feed_step construction stackup cover_thickness cover_er cover_loss_tangent
    bond_thickness bond_er bond_loss_tangent roughness er_tolerance thickness_tolerance
    etch_tolerance step_width step_length connector step_width_mm step_length_mm in_band_start_ghz
    in_band_stop_ghz in_band_return_loss_db in_band_isolation_db in_band_balance_db
    in_band_phase_error_deg in_band_insertion_loss_db in_band_met in_band_use in_band_yield_percent
    in_band_yield_assumes at_connectors_insertion_loss_db found_m1 solder_mask lid_height
    launch_tolerance at_connectors_return_loss_db at_connectors_isolation_db
    at_connectors_balance_db at_connectors_phase_error_deg sections split power cooling
    max_temperature_rise thermal_conductivity interface_resistance step_rise series_legs
    series_leg_length branch_legs branch_leg_length centre_gap max_size load step_rise_mm
    series_leg_length_mm branch_leg_length_mm centre_gap_mm found_series_legs found_branch_legs
    power_rating_w power_input_w power_lost_w power_rise_k power_hottest_line power_load_w
    power_assumes metal conductivity marks grid role max_vswr port1_connector output_pitch
    power_peak_v power_load_swapped_w at_connectors_axial_ratio_db board_house finish
    centring_tolerance enclosure spacers pin_diameter port1_pin_diameter
"""
COLUMNS = tuple(dict.fromkeys([*_RELEASED.split(), *SETTINGS, *RESULTS]))
# Without the byte order mark, Excel misreads UTF-8.
HEADER = b"\xef\xbb\xbf" + ",".join(COLUMNS).encode() + b"\r\n"
# These show their value even where it was not stated, unless it follows from another setting:
# then they stay empty, and follow again when the row is edited and fed back.
_FILLED = tuple(name for name in COLUMNS[: COLUMNS.index("formats") + 1] if name in SETTINGS)
_FOLLOW = {
    "f0": ("f_start", "f_stop"),
    "m1": ("branch_ratio",),
    "band": ("f0", "m1", "m3", "root"),
    "laminate": ("er", "loss_tangent"),
    "board_thickness": ("ground_spacing",),
}


def row(given: Mapping[str, Any], record: Mapping[str, Any], error: str) -> dict[str, Any]:
    """A variant's cells by column; those that are empty may be missing."""
    if not record:
        return dumped(given) | {"status": "failed", "message": error}
    settings, prediction = record["settings"], record.get("prediction", {})
    following = {name for key, names in _FOLLOW.items() if settings[key] for name in names}
    if settings["stackup"]:
        following.update(supplied(from_parsed(given)))
    # The m1 that a search found is left out. If the row were read again, it would fix m1.
    found = "m1" not in record["stated"] and settings["m1"] != SETTINGS["m1"].default
    if found:
        following.add("m1")
    cells = record["stated"] | {name: settings[name] for name in _FILLED if name not in following}
    cells |= {f"{name}_mm": value for name, value in record["dimensions_mm"].items()}
    cells |= {f"board_{side}_mm": record["board_mm"][side] for side in ("width", "height")}
    cells |= {name: prediction[name] for name in ("model", *FIGURES) if prediction}
    cells |= {f"in_band_{key}": value for key, value in (record.get("in_band") or {}).items()}
    cells |= {f"at_connectors_{key}": one for key, one in record.get("at_connectors", {}).items()}
    cells |= {f"power_{key}": value for key, value in record.get("power", {}).items()}
    cells["found_m1"] = settings["m1"] if found else None
    cells |= {f"found_{name}": settings.get(name) for name in FOLD_COUNTS}
    message = error or " ".join(record["warnings"])
    return {**cells, "status": "failed" if error else "ok", "message": message}


def lines(rows: Iterable[Mapping[str, Any]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [as_text(cell) if type(cell) is str else cell for cell in map(cells.get, COLUMNS)]
        for cells in rows
    )
    return stream.getvalue().encode()
