"""Every job script, submitted to a real SLURM of our own."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from contracts import assert_identical
from harness import BIN, INPUTS, SOURCE, TIMEOUT, morphogen, run, sets
from morphogen import Run
from morphogen.folder import read_table

pytestmark = pytest.mark.skipif(
    os.geteuid() != 0 or not shutil.which("slurmctld", path=os.environ["PATH"] + ":/usr/sbin"),
    reason="needs root, and SLURM: ./quickstart install slurm")

SCRIPTS = SOURCE / "jobscripts"
SPOTS = INPUTS / "zebra" / "spots.toml"
LINE = INPUTS / "ligament" / "fig9b.toml"
# Seconds of work, so that a signal sent through SLURM finds it still running.
LONG = sets("time.scheme=picard", "time.end=400", "mesh.cells=300", "output.every=4000",
            "output.series_every=100")
ENDLESS = [*LONG, *sets("time.end=1e6")]
ENDED = ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT")


class Cluster:
    def __init__(self, folder):
        self.folder = folder

    def control(self, action, *words, cwd=None, **environment):
        script = SOURCE / "tests" / "support" / "private_slurm.sh"
        result = subprocess.run(
            [str(word) for word in (script, action, self.folder, *words)], cwd=cwd, text=True,
            env={**os.environ, "MORPHOGEN": str(BIN / "morphogen"), **environment},
            stdin=subprocess.DEVNULL, capture_output=True, timeout=TIMEOUT)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def submit(self, script, *words, cwd, options=(), **environment):
        return self.control("run", "sbatch", "--parsable", *options, SCRIPTS / script, *words,
                            cwd=cwd, **environment).strip()

    def about(self, job):
        return dict(re.findall(r"(\w+)=(\S*)", self.control("run", "scontrol", "show", "job", job)))

    def wait(self, job, until=lambda about: about["JobState"] in ENDED):
        deadline = time.monotonic() + TIMEOUT
        while not until(about := self.about(job)):
            assert about["JobState"] not in ENDED and time.monotonic() < deadline, about
            time.sleep(0.2)
        return about


@pytest.fixture(scope="module")
def cluster():
    with tempfile.TemporaryDirectory(prefix="morphogen-slurm-") as folder:
        Path(folder).chmod(0o755)
        started = Cluster(folder)
        try:
            started.control("start")
            yield started
        finally:
            started.control("stop")


def log_in(folder):
    return "".join(path.read_text() for path in sorted(folder.glob("slurm-*.out")))


def has_started(folder):
    return lambda about: (folder / "frames" / "000000.h5").exists()


@pytest.mark.parametrize("launcher", ["srun --mpi=pmix", "mpirun"])
def test_a_signalled_job_requeues_and_ends_like_an_uninterrupted_one(launcher, cluster, tmp_path):
    out = tmp_path / "my results"
    job = cluster.submit("run.sbatch", LINE, "--out", out, "--overwrite", *LONG,
                         *sets("growth.scale=1 + 0.02 * sqrt(t)"), cwd=tmp_path,
                         MORPHOGEN_LAUNCHER=launcher)
    cluster.wait(job, has_started(out))
    cluster.control("run", "scancel", "--batch", "--signal=USR1", job)
    whole = run(LINE, tmp_path / "whole", *LONG, ranks=2)
    about = cluster.wait(job)
    assert (about["JobState"], about["Restarts"]) == ("COMPLETED", "1"), log_in(tmp_path)
    assert "Resuming at step" in log_in(tmp_path)
    assert_identical(whole, Run(out))


def test_the_time_limit_requeues_and_scancel_does_not(cluster, tmp_path):
    # SLURM looks at the clock every 30 s, so this warning comes from 5 to 35 s after the start.
    job = cluster.submit("run.sbatch", LINE, *ENDLESS, cwd=tmp_path,
                         options=["--ntasks=1", "--time=2", "--signal=B:USR1@85"])
    cluster.wait(job, lambda about: "Resuming at step" in log_in(tmp_path))
    assert "Stopped by SIGUSR1" in log_in(tmp_path)
    cluster.control("run", "scancel", job)
    about = cluster.wait(job)
    assert (about["JobState"], about["Restarts"]) == ("CANCELLED", "1")


def test_failure_and_lack_of_progress_do_not_requeue(cluster, tmp_path):
    failing = cluster.submit("run.sbatch", SPOTS, *sets("stepz=1"), cwd=tmp_path)
    # This wall time is over before the first member starts, in every leg.
    stuck = ["--replicates", 5, "--walltime", "0.001s", "--out", tmp_path / "stuck"]
    morphogen("ensemble", SPOTS, *stuck, expect=75)
    idle = cluster.submit("ensemble.sbatch", SPOTS, *stuck, cwd=tmp_path)
    for job, code in ((failing, "2:0"), (idle, "75:0")):
        about = cluster.wait(job)
        assert (about["JobState"], about["Restarts"], about["ExitCode"]) == ("FAILED", "0", code)
    assert "saved no new work" in log_in(tmp_path)


def test_ensembles_arrays_and_evolutions_equal_direct_runs(cluster, tmp_path):
    sweep = [SPOTS, "--replicates", 10, "--vary", "lattice.size=[20, 20],[30, 30]"]
    evolution = [INPUTS / "zebra" / "sga.toml", *sets("evolve.generations=4")]
    jobs = [
        cluster.submit("ensemble.sbatch", *sweep, "--out", "one job", cwd=tmp_path),
        cluster.submit("evolve.sbatch", *evolution, "--stop-after", 3, cwd=tmp_path),
        # Each shard stops once, and requeues itself alone.
        cluster.control("run", SCRIPTS / "submit-array", 3, "--ntasks=1", *sweep, "--out",
                        "an array", "--stop-after", 4, cwd=tmp_path).split()[-1],
    ]
    morphogen("ensemble", *sweep, "--out", tmp_path / "ensemble")
    morphogen("evolve", *evolution, "--out", tmp_path / "evolve")
    for job in jobs:
        assert cluster.wait(job)["JobState"] == "COMPLETED", log_in(tmp_path)
    for direct, submitted in [("ensemble/members.csv", "one job/members.csv"),
                              ("ensemble/members.csv", "an array/members.csv"),
                              ("evolve/generations.csv", "output/sga/generations.csv")]:
        assert (tmp_path / direct).read_text() == (tmp_path / submitted).read_text()


def test_the_scaling_study(cluster, tmp_path):
    job = cluster.submit("scaling.sbatch", SPOTS, *sets("lattice.size=[100, 100]"),
                         "--grow", "lattice.size.1=100:1", cwd=tmp_path)
    assert cluster.wait(job)["JobState"] == "COMPLETED", log_in(tmp_path)
    out = tmp_path / "output" / "spots"
    table = read_table(out / "scaling.csv")
    assert list(zip(table["study"], table["ranks"], table["steps"])) == [
        ("strong", 1, 5), ("strong", 2, 5), ("weak", 1, 5), ("weak", 2, 5)]
    assert [Run(out / name).input["lattice"]["size"] for name in ("strong-2", "weak-2")] == [
        [100, 100], [100, 200]]
    seconds = table["seconds_per_step"]
    assert table["efficiency"][1] == pytest.approx(seconds[0] / seconds[1] / 2, rel=1e-4)


def test_a_job_with_catalyst_renders_across_a_requeue(cluster, tmp_path):
    if not (BIN.parent / "lib" / "morphogen" / "libmorphogen_catalyst.so").exists():
        pytest.skip("needs ParaView: ./quickstart install paraview")
    out = tmp_path / "output" / "fig9b"
    job = cluster.submit("catalyst.sbatch", LINE, *LONG, *sets("catalyst.every=8000"), cwd=tmp_path)
    cluster.wait(job, has_started(out))
    cluster.control("run", "scancel", "--batch", "--signal=USR1", job)
    about = cluster.wait(job)
    assert (about["JobState"], about["Restarts"]) == ("COMPLETED", "1"), log_in(tmp_path)
    assert len(list((out / "catalyst").glob("image_*.png"))) == 6
