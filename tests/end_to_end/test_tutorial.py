"""Runs the commands of docs/your-own-model.md as they stand."""

import re
import subprocess

from harness import BIN, SOURCE, TIMEOUT
from morphogen import open_folder


def test_the_tutorial_works(tmp_path):
    page = (SOURCE / "docs" / "your-own-model.md").read_text()
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "bin").symlink_to(BIN)
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    result = subprocess.run(["bash", "-eu", "-c", script], cwd=tmp_path, capture_output=True,
                            text=True, timeout=TIMEOUT)
    assert (result.returncode, result.stderr) == (0, "")
    assert "Turing-unstable: yes" in result.stdout

    folder = tmp_path / "output" / "tutorial"
    for name in ("analysis/figure.png", "run/figure.png", "spots.pdf"):
        assert (folder / name).stat().st_size > 5000
    members = open_folder(folder / "sweep").members
    spots = [members["peaks"][members["kinetics.rho"] == rho].mean() for rho in (20, 40, 60)]
    assert 0 < spots[0] < spots[1] < spots[2]
