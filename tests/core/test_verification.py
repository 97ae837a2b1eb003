import json

import pytest

from simcore import verification
from simcore.cli import main
from simcore.verification.check import Check
from simcore.verification.experiments import recording_checks


@pytest.mark.parametrize("case", verification.CASES, ids=lambda case: case.__name__)
def test_every_check_of_a_case_is_met(case):
    checks = list(case())
    assert checks
    assert [str(check) for check in checks if not check.passed] == []


def test_flows_match_the_recordings(data):
    assert [check.passed for check in recording_checks(data / "measured")] == [True] * 6


@pytest.mark.parametrize(("value", "status"), [(1.5, 0), (2.5, 1), (float("nan"), 1)])
def test_verify_prints_each_figure_and_fails_on_a_miss(value, status, monkeypatch, capsys):
    monkeypatch.setattr(verification, "CASES", [lambda: [Check("case", "a figure", value, 1, 2)]])
    assert main(["verify"]) == status
    assert f"{value}   1 to 2" in capsys.readouterr().out
    assert main(["verify", "--json"]) == status
    assert json.loads(capsys.readouterr().out)["passed"] == (status == 0)
