"""An installed copy must work from anywhere, even after it has been moved."""

import os
import subprocess
import sys

from harness import BIN, TIMEOUT, morphogen
from sbml_models import compartment, document, species


def test_an_installed_and_moved_copy_runs_and_plots(tmp_path):
    subprocess.run(["cmake", "--install", BIN.parent, "--prefix", tmp_path / "first"], check=True,
                   capture_output=True, timeout=TIMEOUT)
    prefix = (tmp_path / "first").rename(tmp_path / "moved here")
    data = prefix / "share" / "morphogen"
    has_catalyst = (BIN.parent / "lib" / "morphogen" / "libmorphogen_catalyst.so").exists()
    watching = ["--catalyst", data / "postprocess" / "catalyst" / "extracts.py"] * has_catalyst

    morphogen("run", data / "inputs" / "zebra" / "spots.toml", *watching,
              program=prefix / "bin" / "morphogen", cwd=tmp_path)
    morphogen("output/spots", program=prefix / "bin" / "morphogen-plot", cwd=tmp_path)
    assert (tmp_path / "output" / "spots" / "figure.png").exists()
    assert (tmp_path / "output" / "spots" / "catalyst").exists() == has_catalyst
    assert str(BIN.parents[1]) not in (prefix / "bin" / "morphogen-plot").read_text()
    assert (data / "jobscripts" / "submit-array").stat().st_mode & 0o100

    (tmp_path / "still.xml").write_text(document(compartment(), species("A", 2)))
    assert morphogen("still.xml", program=prefix / "bin" / "morphogen-import",
                     cwd=tmp_path).stderr == ""
    subprocess.run([sys.executable, "-c", "import morphogen; morphogen.simulate('still.toml')"],
                   env={**os.environ, "PYTHONPATH": str(data / "postprocess")}, cwd=tmp_path,
                   check=True, timeout=TIMEOUT)
    assert (tmp_path / "output" / "still" / "series.csv").exists()
