"""Folders written by earlier versions must open and resume in this one.

tests/fixtures/formatN/ has a stopped folder of each model and of the farm, from the first version
that wrote format N. formatN_added/ has those of what came later in that format. They are never
written again.
"""

import shutil

import pytest

from harness import SOURCE, morphogen
from morphogen import OutputError, Run, open_folder
from morphogen.folder import read_table
from morphogen.plots import draw

FIXTURES = SOURCE / "tests" / "fixtures"
STUDY = FIXTURES / "format1_added" / "converge"
STORED = sorted(set(FIXTURES.glob("format*/*/")) - {STUDY})
# These sum up all the runs so far, so a resumed job writes them anew. Other tables only grow.
SUMMING_UP = ("statistics.csv", "series_statistics.csv", "posterior.csv", "sensitivity.csv")


def test_every_model_has_one():
    models = {line.split()[0] for line in morphogen("models").stdout.splitlines()}
    assert models | {"ensemble", "evolve"} <= {folder.name for folder in STORED}


@pytest.mark.parametrize("stored", STORED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_it_opens_and_resumes(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "stored")
    before = open_folder(folder)
    assert before.status == "stopped"
    assert draw(before).axes
    tables = {path.name: path.read_text() for path in folder.glob("*.csv")
              if path.name not in SUMMING_UP}
    assert tables

    morphogen(before.command, stored / "input.toml", "--out", folder, "--resume")
    after = open_folder(folder)
    assert after.status == "finished"
    assert after.summary["steps"] > before.summary["steps"]
    for name, text in tables.items():
        assert (folder / name).read_text().startswith(text)
    fresh = tmp_path / "fresh"
    morphogen(before.command, stored / "input.toml", "--out", fresh)
    if isinstance(after, Run):
        assert after.frames[0].step == 0
        assert after.observables == pytest.approx(Run(fresh).observables, rel=1e-3, nan_ok=True)
    for name in (name for name in SUMMING_UP if (fresh / name).exists()):
        resumed = read_table(folder / name)
        for column, values in read_table(fresh / name).items():
            assert list(resumed[column]) == pytest.approx(list(values), rel=1e-3, nan_ok=True)


def test_a_study_of_convergence_resumes_between_its_runs(tmp_path):
    folder = shutil.copytree(STUDY, tmp_path / "stored")
    with pytest.raises(OutputError, match="has not finished"):
        draw(open_folder(folder))
    for out in (folder, tmp_path / "fresh"):
        morphogen("converge", STUDY / "input.toml", "--levels", 2, "--out", out, "--resume")
    resumed, fresh = open_folder(folder), open_folder(tmp_path / "fresh")
    assert list(resumed.members["max_u"]) == pytest.approx(list(fresh.members["max_u"]), rel=1e-6)
    assert draw(resumed).axes


def test_a_default_that_has_changed_does_not_stop_a_run_from_resuming(tmp_path):
    # The stored input spells out the default of its time, which the user's own file left out.
    stored = FIXTURES / "format1" / "reaction_diffusion"
    own = tmp_path / "own.toml"
    lines = (stored / "input.toml").read_text().splitlines(keepends=True)
    own.write_text("".join(line for line in lines if not line.startswith("peak_prominence")))
    assert len(own.read_text().splitlines()) == len(lines) - 1
    folder = shutil.copytree(stored, tmp_path / "stored")
    morphogen("run", own, "--out", folder, "--resume")
    assert Run(folder).status == "finished"
