import json

import pytest

from simcore import verification
from simcore.cli import main
from simcore.verification.bends import check_recorded_bends
from simcore.verification.check import Check
from simcore.verification.experiments import check_recordings


@pytest.mark.parametrize("case", verification.CASES, ids=lambda case: case.__name__)
def test_every_check_of_a_case_is_met(case):
    checks = list(case())
    assert checks
    assert [str(check) for check in checks if check.missed] == []


def test_flows_match_the_recordings(data):
    assert [check.passed for check in check_recordings(data / "measured")] == [True] * 12


def test_bends_match_the_recordings(data):
    checks = [check for check in check_recorded_bends(data / "measured") if check.has_criterion]
    assert [check.passed for check in checks] == [True] * 11


@pytest.mark.parametrize(("value", "status"), [(1.5, 0), (2.5, 1), (float("nan"), 1)])
def test_verify_prints_each_figure_and_fails_on_a_miss(value, status, monkeypatch, capsys):
    monkeypatch.setattr(verification, "CASES", [lambda: [Check("case", "a figure", value, 1, 2)]])
    assert main(["verify"]) == status
    assert f"{value}   1 to 2" in capsys.readouterr().out
    assert main(["verify", "--json"]) == status
    assert json.loads(capsys.readouterr().out)["passed"] == (status == 0)


def test_a_figure_with_no_criterion_is_neither_ok_nor_missed():
    check = Check("case", "a figure", 3)
    assert (check.passed, check.missed, check.as_table()["passed"]) == (None, False, None)
    assert "ok" not in str(check) and "no criterion" in str(check)


def test_a_crowd_that_never_moves_misses_rimea_4(monkeypatch):
    monkeypatch.setattr(verification.rimea, "corridor_speed", lambda density, width: 0.0)
    speeds = [check for check in verification.rimea.fundamental_diagram() if check.has_criterion]
    assert [check.missed for check in speeds] == [True] * 7
