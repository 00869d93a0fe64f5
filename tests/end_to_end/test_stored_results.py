"""Folders written by earlier versions must open and resume in this one.

tests/fixtures/formatN/ has a stopped folder of each model and of the farm, from the first version
that wrote format N. formatN_added/ has those of what came later in that format. They are never
written again.
"""

import shutil

import pytest

from harness import SOURCE, morphogen
from morphogen import Run, open_folder
from morphogen.plots import draw

STORED = sorted((SOURCE / "tests" / "fixtures").glob("format*/*/"))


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
              if "statistics" not in path.name}
    assert tables

    morphogen(before.command, stored / "input.toml", "--out", folder, "--resume")
    after = open_folder(folder)
    assert after.status == "finished"
    assert after.summary["steps"] > before.summary["steps"]
    for name, text in tables.items():
        assert (folder / name).read_text().startswith(text)
    if isinstance(after, Run):
        assert after.frames[0].step == 0
        fresh = morphogen("run", stored / "input.toml", "--out", tmp_path / "fresh")
        assert after.observables == pytest.approx(Run(tmp_path / "fresh").observables, rel=1e-3,
                                                  nan_ok=True), fresh.stdout


def test_a_default_that_has_changed_does_not_stop_a_run_from_resuming(tmp_path):
    # The stored input spells out the default of its time, which the user's own file left out.
    stored = SOURCE / "tests" / "fixtures" / "format1" / "reaction_diffusion"
    own = tmp_path / "own.toml"
    lines = (stored / "input.toml").read_text().splitlines(keepends=True)
    own.write_text("".join(line for line in lines if not line.startswith("peak_prominence")))
    assert len(own.read_text().splitlines()) == len(lines) - 1
    folder = shutil.copytree(stored, tmp_path / "stored")
    morphogen("run", own, "--out", folder, "--resume")
    assert Run(folder).status == "finished"
