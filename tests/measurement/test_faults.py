"""Measurements with one fault each: stored ones, and seeded ones of the same kinds."""

from dataclasses import replace

import analyser
import numpy as np
import pytest
from support import DATA, etched

from layoutgen import SpecError, read_spec
from layoutgen.circuit.response import response
from layoutgen.correction import drawn
from layoutgen.field import solver
from layoutgen.measurement import fit_checks, refinement, verdict
from layoutgen.measurement.diagnosis import diagnose
from layoutgen.measurement.model import Model
from layoutgen.measurement.spikes import without_spikes
from layoutgen.measurement.sweeps import read_sweeps
from layoutgen.model.departure import Departure
from layoutgen.model.field_model import lossless
from layoutgen.shape.rectangles import copper

MEASURED, FAULTS = DATA / "measured", DATA / "measured" / "faults"
SPEC, SANDWICH = read_spec(MEASURED / "ring.json"), read_spec(FAULTS / "sandwich.json")
TRUTH = Departure(er=3.40 / 3.55 - 1, etch=0.022)


def stored(case):
    return sorted((FAULTS / case).iterdir())


def fitted(files, spec=SPEC, truth=TRUTH):
    """The record and the warnings of a fit whose ± is small and covers the truth."""
    found = diagnose(drawn(spec), read_sweeps(files, 50))
    error = abs(np.subtract(found.departure, truth))
    assert (error <= found.uncertainty).all()
    assert found.uncertainty.er < 0.003 and found.uncertainty.etch < 0.004
    return verdict.correction_record(found, spec, 0), [
        one.text for one in fit_checks.findings(found, spec)
    ]


@pytest.fixture(scope="module")
def board():
    ring, frequencies = drawn(SPEC), np.linspace(1.47, 3.43, 41)
    s = analyser.solved(etched(ring.dims, TRUTH.etch), TRUTH.applied_to(ring.stack), frequencies)
    return analyser.connected(frequencies, s, np.random.default_rng(3))


@pytest.mark.parametrize("case", ["placeholder-one", "complex-ohms", "overlap"])
def test_another_way_of_saving_gives_the_same_sweeps(case):
    clean = read_sweeps(sorted(MEASURED.glob("*.s2p")), 50)
    for one, right in zip(read_sweeps(stored(case), 50), clean, strict=True):
        right = right.thinned(101)
        assert (one.measured == right.measured).all() and (one.ohms == 50).all()
        assert one.frequencies == pytest.approx(right.frequencies)
        assert one.s[:, one.measured] == pytest.approx(right.s[:, one.measured], abs=2e-6)


def test_a_spike_at_the_start_of_each_segment_is_left_out():
    (warning,) = fitted(stored("segments"))[1]
    assert "spikes at 10 frequencies, starting with 1.47, 1.666" in warning


def test_a_spike_at_f0_is_not_judged():
    record, (warning,) = fitted(stored("spike-f0"))
    assert record["measured"]["met"] and "a spike at 2.45 GHz" in warning
    assert record["measured"]["isolation_db"] == pytest.approx(25, abs=0.2)


def test_spikes_that_a_sparse_sweep_hides_are_found_after_the_fit(tmp_path, board):
    rng = np.random.default_rng(0)
    files = analyser.four_port(tmp_path, board, rng, fault=analyser.spikes([0, 9, 20], 0.1, rng))
    assert not without_spikes(read_sweeps(files, 50)[0])[1]
    record, (warning,) = fitted(files)
    assert "spikes at 1.47, 1.911, 2.45 GHz" in warning
    at_f0 = -20 * np.log10(abs(board.s[20, 3, 0]))
    assert record["measured"]["isolation_db"] == pytest.approx(at_f0, abs=1)


@pytest.mark.parametrize("noise", [0, 0.003, 0.03])
def test_noise_is_not_taken_for_spikes(noise):
    (sweep,) = read_sweeps(MEASURED / "board.s4p", 50)
    added = noise * np.random.default_rng(0).normal(size=(*sweep.s.shape, 2)) @ [1, 1j]
    assert not without_spikes(replace(sweep, s=sweep.s + added))[1]


def test_a_thru_that_is_longer_than_declared_is_found():
    record, warnings = fitted(stored("thru-full-20ps"))
    assert not warnings and "20 ps longer" in " ".join(record["findings"])


def test_a_long_thru_in_a_one_path_measurement_does_no_harm():
    assert not fitted(stored("thru-onepath-100ps"))[1]


# An analyser that derives three thrus from the three at port 1 doubles the error in those.
DERIVED = np.array([[0, 1, 1, 1], [1, 0, 2, 2], [1, 2, 0, 2], [1, 2, 2, 0]])


@pytest.mark.parametrize("seconds", [-170e-12, 20e-12 * DERIVED], ids=["common", "derived"])
def test_thru_errors_in_a_four_port_leave_the_measured_phase_right(tmp_path, board, seconds):
    rng = np.random.default_rng(0)
    files = analyser.four_port(tmp_path, board, rng, fault=analyser.long_thru(seconds))
    record, warnings = fitted(files)
    phases = (record[key]["phase_error_deg"] for key in ("measured", "fitted_ring"))
    assert not warnings and abs(np.subtract(*phases)) < 1


@pytest.mark.slow
def test_a_path_that_reads_low_is_not_taken_for_etch():
    spec = read_spec(FAULTS / "multilayer.json")
    record, warnings = fitted(stored("drift"), spec, Departure())
    assert not warnings and abs(record["over_etch_mm"]) < 0.001


def test_wrong_loads_are_fitted_and_named():
    (warning,) = fitted(stored("load75"))[1]
    assert "loads on the idle ports reflect up to 0.20" in warning


def test_open_ports_are_refused_for_their_loads():
    with pytest.raises(SpecError, match="loads on the idle ports are missing"):
        fitted(stored("open-ports"))


@pytest.mark.parametrize("idle", [{2: -1, 3: -1, 4: -1}, {2: 1}, {3: -1}])
def test_shorts_and_a_single_missing_load_are_refused_too(tmp_path, board, idle):
    files = analyser.two_ports(tmp_path, board, np.random.default_rng(0), idle=idle)
    with pytest.raises(SpecError, match="loads on the idle ports are missing"):
        fitted(files)


def test_an_er_far_outside_the_laminates_tolerance_is_warned_of():
    found = diagnose(drawn(SANDWICH), read_sweeps(stored("sibling"), 50))
    (warning,) = [one.text for one in fit_checks.findings(found, SANDWICH)]
    assert "far outside the laminate's tolerance" in warning and "about 2.55 GHz" in warning
    assert not fit_checks.findings(found, SANDWICH.replace(er_tolerance="6%"))


def test_a_ring_of_another_shape_is_called_another_ring():
    with pytest.raises(SpecError, match=r"^the response is not this ring's.*may be another ring"):
        fitted(stored("m105"), SANDWICH)


@pytest.mark.slow
def test_the_fitted_ring_is_the_field_solvers_at_the_fitted_board(tmp_path):
    """The judge solves every unknown at each frequency, without the reduced basis or the slopes."""
    ring, frequencies = drawn(SPEC), np.linspace(1.47, 3.43, 31)

    def solved(board, at):
        shape, stack = ring.ring.etched(board.etch), board.applied_to(ring.stack)
        model = solver.model(copper(shape, stack), frequencies[-1], level=0)
        return response(np.array([lossless(model, shape, stack, f, 50) for f in at]))

    rng, far = np.random.default_rng(0), Departure(er=0.12, etch=0.045)
    network = analyser.connected(frequencies, solved(far, frequencies), rng)
    found = diagnose(ring, read_sweeps(analyser.four_port(tmp_path, network, rng), 50))
    assert abs(found.curves.ring[::5] - solved(found.departure, frequencies[::5])).max() < 0.002


def test_a_fit_that_the_field_solver_contradicts_is_refused(monkeypatch):
    recentred = Model.recentred

    def unsteady(self, centre, *, slopes):
        model = recentred(self, centre, slopes=slopes)
        return replace(model, offset=self.offset + 0.005j)

    monkeypatch.setattr(Model, "recentred", unsteady)
    monkeypatch.setattr(refinement, "_MOST_SOLUTIONS", 2)
    (sweep,) = read_sweeps(MEASURED / "board.s4p", 50)
    with pytest.raises(SpecError, match="the field solver does not confirm the fit"):
        diagnose(drawn(SPEC), [sweep.thinned(21)])
