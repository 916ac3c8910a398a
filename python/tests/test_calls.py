"""Errors, notes, file names and the command."""

import inspect
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sdds_beam as sb


def command(*words):
    line = [sys.executable, "-m", "sdds_beam", *words]
    return subprocess.run(line, capture_output=True, text=True)


@pytest.mark.skipif(not os.environ.get("REQUIRE_TOOLS"), reason="It is for the installed wheel.")
def test_the_wheel_runs_the_main_job_without_node():
    assert shutil.which("node") is None
    subprocess.run(["sdds-beam", "run", "gun.ele"], check=True)
    assert sb.run("gun.ele").write("own.sdds")["particles"] == 16000
    assert Path("own.sdds").read_bytes() == Path("gun.beam.sdds").read_bytes()


@pytest.mark.parametrize(
    ("name", "code"),
    [("absent", "io"), ("cut.xz", "truncated"), ("lattice.twi", "not-a-beam")],
)
def test_a_bad_file_gets_the_message_of_the_command(name, code):
    Path("cut.xz").write_bytes(Path("linac.sdds.xz").read_bytes()[:100_000])
    for call in (lambda: sb.read(name)["x"], lambda: sb.statistics(name)):
        with pytest.raises(sb.Error) as caught:
            call()
        assert pickle.loads(pickle.dumps(caught.value)).code == code
        with_flags = str(caught.value).replace("`recover`", "--recover")
        assert command("stats", name).stderr == f"sdds-beam: {with_flags}\n"


def test_options_are_spelt_as_keywords():
    with pytest.raises(sb.Error, match="`max_expansion` must be") as caught:
        sb.read("linac.sdds.xz", max_expansion=0).statistics()
    assert caught.value.code == "usage"
    with pytest.raises(TypeError, match="betax"):
        sb.read("linac.sdds.xz").match(betax=1)
    assert "from_" in inspect.signature(sb.read).parameters
    assert "sample_interval: Take every N-th row" in sb.Beam.prepare.__doc__


def test_notes_are_warnings_at_the_line_of_the_call():
    with pytest.warns(sb.Note, match="absent") as caught:
        assert len(sb.statistics(["linac.sdds.xz", "absent"])) == 1
    assert caught[0].filename == __file__


@pytest.mark.parametrize("name", ["-", "--help", "-o", "a b; $(touch c) 'é'"])
def test_any_name_is_a_file_name(name):
    before = set(os.listdir())
    sb.read(Path("linac.sdds.xz")).write(name)
    assert set(os.listdir()) - before == {name}
    assert len(sb.read(name)) == 10_000


def test_a_beam_stays_the_same_or_is_refused(monkeypatch):
    home, beam = Path.cwd(), sb.read("linac.sdds.xz")
    os.mkdir("other")
    monkeypatch.chdir("other")
    beam.where("t < Ct").write("linac.sdds.xz")
    assert beam.merge(sb.read("linac.sdds.xz")).statistics()[0]["Particles"] > 10_000
    assert beam.statistics()[0]["Particles"] == 10_000
    shutil.copy("linac.sdds.xz", home)
    with pytest.raises(sb.Error, match="has changed"):
        beam.statistics()


def test_bad_arrays_are_refused(columns):
    with pytest.raises(sb.Error, match="chrage must be one row"):
        sb.from_arrays(**columns, chrage=1e-9)
    columns["y"][9000] = float("nan")
    with pytest.raises(sb.Error, match="row 9001, column y"):
        sb.from_arrays(**columns).write("never.sdds")
    assert not Path("never.sdds").exists()
