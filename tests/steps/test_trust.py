from dataclasses import replace

import numpy as np
import pytest
import segyio

from files import edit, r, read_segy, run, study_of
from surveys import layered, scores
from tiepoint import steps
from tiepoint.cli import main
from tiepoint.steps.inversion.checks import footprints
from tiepoint.steps.study import Study


@pytest.mark.parametrize("n", [0, 2, *(pytest.param(n, marks=pytest.mark.long) for n in (1, 3))])
def test_layered_surveys_come_out_right_with_nothing_set(tmp_path, n):
    study = layered(tmp_path, n)
    correlation, covered = scores(study)
    assert correlation >= 0.85 and 0.7 <= covered <= 0.9
    assert (
        np.median(list(footprints(study[steps.solution], study[steps.used_ties]).values())) < 1.35
    )


@pytest.mark.long
def test_without_horizons_the_seismics_own_dip_is_followed(tmp_path):
    project = replace(layered(tmp_path, 0).project, horizons=())
    dipping, flat = Study(project), Study(project.setting("inversion", follow_dip=False))
    assert (
        "dip" in dipping[steps.structure].summary
        and "assumed flat" in flat[steps.structure].notes[0]
    )
    assert scores(dipping)[0] > max(0.8, scores(flat)[0] + 0.1)


@pytest.mark.long
def test_two_horizons_beat_one_where_the_beds_thicken(tmp_path):
    study = layered(tmp_path, 1)
    assert (
        scores(study)[0]
        > scores(Study(study.project.setting("inversion", flatten=("Top Reservoir",))))[0] + 0.05
    )


@pytest.mark.parametrize("project", ["f3/f3", "penobscot/penobscot"])
@pytest.mark.long
def test_kriging_predicts_real_wells_left_out_better_than_the_seismic_does(data, project):
    given = study_of(data / f"{project}.tiepoint").project
    wells = Study(given.setting("inversion", prior="matern"))[steps.blind].wells.values()
    gains = [well.correlation("joint") - abs(well.correlation("seismic")) for well in wells]
    errors = [well.error("joint") for well in wells]
    assert np.mean(gains) > 0 and np.mean(errors) < 1


def test_impedance_follows_the_logs_and_uncertainty_falls_at_wells(either, tmp_path):
    edit(either, "[inversion]", "[inversion]\nrealisations = 1")
    run(either, tmp_path)
    study = study_of(either)
    tied = study[steps.ties].results["Crest-1"]
    trace = study[steps.seismic].segy.placed.trace_at[tied.i[0], tied.j[0]]
    impedance, spread, mean, drawn = (
        read_segy(tmp_path / f"{name}.sgy")[1]
        for name in ("impedance", "uncertainty", "reflectivity", "realisation-1")
    )
    log = tied.impedance[tied.in_window]
    assert r(impedance[trace], log) > 0.9 and np.nanmedian(impedance[trace] / log) == pytest.approx(
        1, abs=0.02
    )
    assert spread.min() > 0 and spread[trace].mean() < 0.85 * spread.mean()
    assert np.std((drawn - mean) / spread) == pytest.approx(1, abs=0.2)
    np.testing.assert_allclose(
        sum(share.sample(9) for share in study[steps.uncertainty].shares.values()), 1, atol=1e-4
    )


@pytest.mark.long
def test_a_wrong_well_is_warned_of_and_never_sees_its_own_log(either):
    study = study_of(either)
    model, crest = study[steps.problem], study[steps.blind].wells["Crest-1"]
    assert crest.gains and crest.correlation("joint") < r(
        study[steps.solution]
        .reflectivity.on(study[steps.window].axis)
        .along(
            *(
                index[study[steps.window].samples]
                for index in (study[steps.used_ties][0].i, study[steps.used_ties][0].j)
            )
        ),
        crest.log,
    )
    edit(either, 'name = "Crest-1"', 'name = "Crest-1"\ntie = { shift_ms = 14 }')
    spoiled = study_of(either)
    assert spoiled[steps.problem].well_variances["Crest-1"] > 10 * model.well_variances["Crest-1"]
    assert spoiled[steps.blind].wells["Crest-1"].correlation("joint") < 0.3


@pytest.mark.parametrize(
    "keys",
    [
        'prior = "exponential"\nrange_m = 500\nrange_across_m = 300',
        'prior = "first-difference"\nvertical = "white"\nnoise = "white"',
        'prior = "fourth-difference"\nvertical = "first-difference"',
    ],
)
@pytest.mark.long
def test_every_prior_runs(small, keys):
    edit(small, "[inversion]", f"[inversion]\n{keys}")
    study = study_of(small)
    assert study[steps.solution].converged and scores(study)[0] > 0.55


@pytest.mark.long
def test_blank_zones_and_a_wide_hole_are_uncertain(either):
    with segyio.open(either.parent / "seismic.sgy", "r+", ignore_geometry=True) as file:
        for n in range(file.tracecount):
            trace = file.trace[n]
            trace[8 : 60 * (n < 56)] = np.nan
            trace[: 120 * (n // 28 in (14, 15, 16, 17) and 3 < n % 28 < 12)] = np.nan
            file.trace[n] = trace
    study = study_of(either)
    spread = study[steps.uncertainty].deviation.array()
    assert scores(study)[0] > 0.8 and spread[0, :, :40].mean() > 1.3 * spread[0, :, 60:].mean()
    assert spread[15, 5].mean() > spread[12, 5].mean()


@pytest.mark.long
def test_a_random_field_survey_can_be_made_and_inverted(tmp_path):
    assert main(["demo", str(tmp_path), "--random-field"]) == 0
    study = study_of(tmp_path / "demo.tiepoint")
    assert (
        r(
            study[steps.solution].reflectivity.sample(),
            study[steps.truth].on(study[steps.window].axis).sample(),
        )
        > 0.55
    )
