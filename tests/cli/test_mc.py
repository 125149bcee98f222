import csv
import json
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import pytest

import evac
from evac.cli import main
from evac.simulation import setup
from tests.support.room import ROOM, write_room

WARD = Path(__file__).parents[2] / "examples/ward/ward.fds"


@pytest.fixture
def deck(tmp_path):
    return write_room(tmp_path)


def mc(deck, out, *arguments):
    assert main(["mc", str(deck), "--out", str(out), *arguments]) == 0
    return json.loads(next(out.glob("*_mc.json")).read_text())


def rows(out):
    return list(csv.DictReader(next(out.glob("*_mc.csv")).read_text().splitlines()))


def test_run_k_is_the_single_run_with_seed_n_plus_k_for_any_jobs(tmp_path):
    for jobs in "12":
        mc(WARD, tmp_path / jobs, "-n", "4", "--seed", "10", "--jobs", jobs)
    assert rows(tmp_path / "1") == rows(tmp_path / "2")
    ward = evac.load(WARD)
    for k, row in enumerate(rows(tmp_path / "2")):
        single = evac.run(ward, seed=10 + k).summary
        for name in ("seed", "evacuation_time", "incapacitated", "remaining", "max_fed", "agent_seconds"):
            assert (float(row[name]) if row[name] else None) == single[name]
        assert int(row["exit:EastExit"]) == single["exits"]["EastExit"]


def kept_runs(out):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{out}/room_mc.runs?mode=ro", uri=True)) as runs,
    ):
        return runs.execute("SELECT count(*) FROM runs").fetchone()[0]
    return 0


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_study_goes_on_to_the_same_rows(deck, tmp_path, monkeypatch, stop, status):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    out = tmp_path / "stopped"
    command = [sys.executable, "-m", "evac", "mc", deck, "-n", "100000", "--out", out]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while kept_runs(out) < 5 and process.poll() is None:
                time.sleep(0.02)
            process.send_signal(getattr(signal, stop))
            errors = process.communicate(timeout=60)[1]  # the pipe closes only once no worker is left
        finally:
            process.kill()
    assert process.returncode == status
    assert "Traceback" not in errors
    assert not list(out.glob("room_mc.[cjn]*"))

    runs = str(kept_runs(out) + 10)
    resumed = mc(deck, out, "-n", runs)
    assert 10 <= resumed["simulated"] < int(runs)
    mc(deck, tmp_path / "whole", "-n", runs, "--seed", str(resumed["seed"]), "--jobs", "1")
    assert rows(out) == rows(tmp_path / "whole")


def test_a_new_comment_keeps_the_study_and_a_new_value_does_not(deck, tmp_path, capsys):
    out, arguments = tmp_path / "out", ("-n", "2", "--seed", "1", "--jobs", "1")
    mc(deck, out, *arguments)
    write_room(tmp_path, "Checked today.\n" + ROOM)
    assert mc(deck, out, *arguments)["simulated"] == 0
    write_room(tmp_path, ROOM.replace("PRE_HIGH=4.0", "PRE_HIGH=5.0"))
    assert mc(deck, out, *arguments)["simulated"] == 2
    assert "no earlier run is used" in capsys.readouterr().err


def test_a_blocked_exit_and_more_people_are_compared(deck, tmp_path, capsys):
    out = tmp_path / "out"
    vary = ["--vary", "EXIT.West.COUNT_ONLY=F,T", "--vary", "EVAC.*.NUMBER_INITIAL_PERSONS=deck,+20%"]
    summary = mc(deck, out, "-n", "12", "--seed", "1", *vary)
    assert [variant["exits"]["=East"]["count"]["mean"]["value"] for variant in summary["variants"][2:]] == [
        10,
        12,
    ]
    assert summary["variants"][2]["differences"]["evacuation_time"]["mean"]["low"] > 0
    assert "how the others differ" in capsys.readouterr().out

    # The cache is still that of the deck as written, and so are the runs of the first variant.
    cached = (out / "room_evac.eff").stat().st_mtime_ns
    assert mc(deck, out, "-n", "12")["simulated"] == 0
    assert (out / "room_evac.eff").stat().st_mtime_ns == cached


def test_only_a_variation_that_touches_the_fields_solves_them_again(deck, tmp_path, monkeypatch):
    solve, calls = setup.solve_fields, []

    def counted(site, fields):
        if len(fields):  # the empty room that loads the kernels has none
            calls.append(site)
        solve(site, fields)

    monkeypatch.setattr(setup, "solve_fields", counted)
    out = tmp_path / "out"
    mc(deck, out, "-n", "1", "--vary", "EXIT.West.TIME_CLOSE=deck,2,3")
    assert len(calls) == 1
    (out / "room_evac.eff.json").unlink()  # now it passes for the original's file
    mc(deck, out, "-n", "1", "--vary", "OBST.Desk.XB=deck,[2.75,3.25,0,0.75,0,3]")
    assert len(calls) == 2


def test_python_compares_scenarios_and_writes_nothing(deck, tmp_path):
    room = evac.load(deck)
    fewer = replace(room, populations=(replace(room.populations[0], count=3),))
    data = evac.monte_carlo(room, runs=2, seed=1, variants={"fewer": fewer}, jobs=1).to_xarray()
    assert data.agents.sel(variant=["base", "fewer"]).values.tolist() == [[10, 10], [3, 3]]
    assert list(tmp_path.iterdir()) == [deck]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "How many runs?"),
        (["-n", "5", "--until-converged"], "How many runs?"),
        (["-n", "5", "--max-runs", "9"], "How many runs?"),
        (["-n", "0"], "number of runs"),
        (["-n", "5", "--jobs", "0"], "number of jobs"),
        (["--until-converged", "--p95-width", "0"], "width"),
        (["-n", "5", "--vary", "EXIT.North.WIDTH=1,2"], "No EXIT has this ID"),
    ],
)
def test_bad_usage_gets_status_2(deck, tmp_path, capsys, arguments, message):
    assert main(["mc", str(deck), "--out", str(tmp_path / "out"), *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
