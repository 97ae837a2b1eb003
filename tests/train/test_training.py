"""`simcore train`, and the compiled network beside PyTorch's."""

import json

import numba
import numpy as np
import pytest

from simcore import Run, Settings, write_run
from simcore.cli import main
from simcore.models import neural
from simcore.models.network import SHIPPED, read_weights

torch = pytest.importorskip("torch")


@numba.njit
def _predict(params, rows):
    return [neural.predict(params, inputs) for inputs in rows]


def assert_matches_pytorch(path):
    nn = torch.nn
    network = nn.Sequential(
        nn.Linear(22, 110), nn.BatchNorm1d(110), nn.ReLU(), nn.Linear(110, 110), nn.BatchNorm1d(110),
        nn.ReLU(), nn.Linear(110, 2),
    )  # fmt: skip
    network.load_state_dict({name: torch.tensor(values) for name, values in read_weights(path).items()})
    inputs = np.random.default_rng(1).uniform(-1.5, 1.5, (2000, 22)).astype(np.float32)
    theirs = network.eval()(torch.from_numpy(inputs)).detach().numpy()
    assert np.abs(theirs - _predict(neural.parameters(Settings(weights=path)), inputs)).max() < 1e-4


def strollers(path, seconds=20, speed=0.8):
    """60 people who cross a square in straight lines, each in their own direction."""
    rng = np.random.default_rng(1)
    frame, person = np.divmod(np.arange(60 * 10 * seconds), 60)
    start, heading = rng.uniform(0, 20, (60, 3)) * (1, 1, 0), rng.uniform(0, 2 * np.pi, 60)
    way = np.column_stack([np.cos(heading), np.sin(heading), np.zeros(60)])
    write_run(
        Run.from_rows(person, frame, start[person] + way[person] * speed * 0.1 * frame[:, None], dt=0.1), path
    )
    return str(path)


def test_the_shipped_network_matches_pytorch():
    assert_matches_pytorch(SHIPPED)


def test_training_learns_from_runs_in_any_format(tmp_path, capsys):
    runs, weights = (
        [strollers(tmp_path / name) for name in ("a.csv", "b.npz", "c.sqlite")],
        tmp_path / "w.npz",
    )
    assert main(["train", *runs, "-o", str(weights), "--epochs", "5", "--credit", "Ours", "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["runs"] == 3 and figures["examples"] > 30_000 and figures["error"] < 0.05
    assert neural.parameters(Settings(weights=weights)).free_speed == pytest.approx(0.8, abs=0.05)
    assert_matches_pytorch(weights)
    with np.load(weights) as arrays:
        assert str(arrays["command"]) == "simcore train a.csv b.npz c.sqlite -o w.npz --epochs=5 --seed=1"
        assert str(arrays["credit"]) == "Ours"


def test_the_same_seed_gives_the_same_weights(tmp_path):
    run, trained = strollers(tmp_path / "a.npz", seconds=4), []
    for seed in "112":
        main(["train", run, "-o", str(tmp_path / "w.npz"), "--epochs", "1", "--seed", seed])
        trained.append(read_weights(tmp_path / "w.npz")["6.weight"])
    assert np.array_equal(*trained[:2]) and not np.array_equal(*trained[1:])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("still.npz -o w.npz", "still.npz: there are 0 examples"),
        ("brief.npz -o w.npz", "brief.npz: there are 0 examples"),
        ("absent.txt -o w.npz", "absent.txt: it cannot be read"),
        ("still.npz -o still.npz", "would be lost"),
        ("still.npz -o w.pt", "End the name in .npz"),
        ("still.npz -o nowhere/w.npz", "does not exist"),
        ("still.npz -o w.npz --epochs 0", "out of range"),
        ("still.npz -o w.npz --seed -1", "out of range"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    strollers(tmp_path / "still.npz", speed=0)
    strollers(tmp_path / "brief.npz", seconds=1)
    assert main(["train", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 2
