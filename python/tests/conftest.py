"""Each test runs in a copy of examples/, with temporary space of its own that must end up empty."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield
    assert list(scratch.iterdir()) == []


@pytest.fixture
def columns():
    """A slow, lopsided and weighted beam of more than two batches."""
    random, count = np.random.default_rng(5), 20_000
    t = random.exponential(1e-9, count)
    return {
        "x": random.normal(1e-3, 2e-3, count),
        "xp": random.normal(0, 3e-2, count),
        "y": random.uniform(0, 1e-3, count),
        "yp": random.normal(0, 1e-3, count),
        "t": t,
        "p": 0.1 + 1e6 * t,
        "particleID": np.arange(count) + 7,
        "weight": random.uniform(1, 3, count),
    }
