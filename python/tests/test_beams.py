"""Beams against NumPy's own arithmetic, and against openPMD-beamphysics."""

import os
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import sdds_beam as sb
from numpy.testing import assert_allclose, assert_array_equal

PROTON_MEV = 938.272089


def test_arrays_come_back_exactly(columns):
    columns["particleID"] = columns["particleID"].astype("u8") + np.uint64(2**60)
    columns["spin"] = np.linspace(-1, 1, 40_000)[::2].astype(">f4")
    beam = sb.from_arrays(**columns, charge="250pC", species="proton")
    expected = {name: values.copy() for name, values in columns.items()}
    columns["x"] += 1
    assert set(beam.keys()) == set(expected)
    for name, values in expected.items():
        assert_array_equal(beam[name], values)
    assert (beam.charge, beam.species, len(beam)) == (250e-12, "proton", 20_000)
    with pytest.raises(ValueError, match="read-only"):
        beam["x"][0] = 0


def test_a_large_beam_outlives_its_object():
    x = np.arange(1_300_000.0)
    back = sb.from_arrays(x=x, xp=x, y=x, yp=x, t=x, p=x + 1)["p"]
    assert_array_equal(back, x + 1)


def test_a_chain_keeps_species_charge_ids_and_weights(columns):
    beam = sb.from_arrays(**columns, charge=1e-9, species="proton").where("t < 1*ns").drift("50cm")
    kept = columns["t"] < 1e-9
    x, weight = (columns["x"] + 0.5 * columns["xp"])[kept], columns["weight"][kept]
    [row] = beam.statistics()
    assert row["Species"] == "proton"
    assert_allclose(row["Q"], 1e-9 * weight.sum() / columns["weight"].sum())
    assert_allclose(row["Cx"], np.average(x, weights=weight))
    assert_array_equal(beam["particleID"], columns["particleID"][kept])
    assert_allclose(beam["ekin"], (np.hypot(1, columns["p"][kept]) - 1) * PROTON_MEV, rtol=1e-8)


def test_a_train_keeps_its_bunches():
    bunch = sb.read("linac.sdds.xz")
    train = bunch.train(frequency="1GHz", fill="3*2").set("x = 2*x")
    rows = train.statistics(per="bunch")
    assert_allclose([row["Ct"] - rows[0]["Ct"] for row in rows], [0, 2e-9, 4e-9], atol=1e-18)
    assert_array_equal(train.bunch(2)["x"], 2 * bunch["x"])
    assert_allclose(bunch.merge([bunch, bunch]).charge, 3 * bunch.charge)


def test_pages_are_beams_and_may_be_empty():
    options = {"n_particles_per_bunch": 50, "emit_x": 1e-9, "distribution_cutoff": 3}
    beam = sb.generate(p_central=100, param={"beta_x": np.array([1.0, 4.0])}, **options)
    with pytest.raises(sb.Error, match="2 pages.*beam.pages"):
        beam["x"]
    assert_allclose([page.statistics()[0]["betax"] for page in beam.pages], [1, 4])
    assert [len(page["x"]) for page in beam.where("beta_x > 2").pages] == [0, 50]


def test_jobs_and_generators():
    whole, tenth = (sb.run("template.ele", macro={"every": every}) for every in (1, 10))
    assert_array_equal(tenth["p"], whole["p"][::10])
    spot = {"type": "radial_uniform", "max_r": "1 mm"}
    start = {"type": "cathode", "MTE": "1 eV"}
    settings = {"n_particle": 999, "total_charge": "1 pC", "start": start, "r_dist": spot}
    assert_allclose(sb.distgen({**settings, "species": "electron"})["x"].std(), 0.5e-3, rtol=1e-2)
    assert len(sb.prepare("linac.sdds.xz", sample_interval=4)) == 2500


def test_tables():
    [histogram] = sb.read("linac.sdds.xz").histograms(columns="x", bins=7, lower=-1e-3, upper=1e-3)
    counts = np.histogram(sb.read("linac.sdds.xz")["x"], 7, (-1e-3, 1e-3))[0]
    assert_array_equal(list(histogram["columns"].values())[1], counts)
    # elegant's sequences start from a half.
    assert_allclose(sb.halton_points(count=2, radix=3)[0]["columns"]["h1"], [5 / 6, 5 / 18])
    with open("table.sdds", "w") as file:
        file.write(
            "SDDS1\n&parameter name=n, type=long64 &end\n&array name=a, type=short &end\n"
            "&column name=s, type=double, units=m &end\n&column name=name, type=string &end\n"
            f"&data mode=ascii &end\n{2**60 + 1}\n2\n3 4\n2\n0.5 Q1\nnan µ\n"
        )
    [page] = sb.read_table("table.sdds")
    assert (page["parameters"], page["units"]["s"]) == ({"n": 2**60 + 1}, "m")
    assert page["columns"]["name"] == ["Q1", "µ"]
    assert_array_equal(page["columns"]["s"], [0.5, np.nan])
    assert_array_equal(page["arrays"]["a"]["values"], [3, 4])
    [line] = sb.interpolate("lattice.twi", columns=["s", "betax"], at_values=[0])
    assert line["columns"]["betax"][0] == sb.read_table("lattice.twi")[0]["columns"]["betax"][0]


def test_pictures_show_in_a_notebook():
    os.rename("linac.sdds.xz", "<b>.xz")
    beam = sb.read("<b>.xz")
    picture = beam.plot(x="t", y="energy", compare=beam.drift(1), labels=["before", "after"])
    assert {"before", "after"} <= set(ElementTree.fromstring(picture._repr_svg_()).itertext())
    assert beam.plot("x.png")._repr_png_() == Path("x.png").read_bytes()
    page = beam._repr_html_()
    assert page.count("<img") == 3 and "&lt;b&gt;" in page and "<b>" not in page


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_particle_groups_go_both_ways(columns):
    if not os.environ.get("REQUIRE_TOOLS"):
        pytest.importorskip("pmd_beamphysics")
    group = sb.from_arrays(**columns, charge=1e-9, species="proton").to_particle_group()
    assert group.species == "proton"
    assert_allclose(group.p, columns["p"] * PROTON_MEV * 1e6, rtol=1e-8)
    assert_allclose(group.xp, columns["xp"])
    assert_allclose(group.weight, 1e-9 * columns["weight"] / columns["weight"].sum())
    group.x = group.x + 1
    beam = sb.from_particle_group(group)
    assert_allclose(beam["x"], columns["x"] + 1)
    assert_allclose(beam["t"], columns["t"])
    assert_array_equal(beam["particleID"], columns["particleID"])
    assert (beam.species, beam.charge) == ("proton", pytest.approx(1e-9, abs=1e-20))
