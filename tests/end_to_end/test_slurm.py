"""Every job script, across the three nodes of a real SLURM."""

import time

import pytest

from cluster import SCRIPTS, THREE_NODES, Cluster, log_in, needs_slurm
from contracts import SMALL_CASES, assert_agree, assert_identical
from harness import BIN, INPUTS, morphogen, run, sets
from morphogen import Run
from morphogen.folder import read_table

pytestmark = needs_slurm

SPOTS = INPUTS / "zebra" / "spots.toml"
# Seconds of work on three nodes, so that a signal sent through SLURM finds it still running.
LONG = sets("steps=20000", "update.share=0.5", "lattice.size=[60, 60]", "output.every=4000",
            "output.series_every=100", "checkpoint.every=1000")
ENDLESS = [*LONG, *sets("steps=1e9", "output={every=0, series_every=0}", "checkpoint.every=0")]
# On a busy machine srun sometimes crashes in MPI_Init (see three_nodes.sh), so tests that make many
# starts and are not about the launcher do without it.
BY_MPIRUN = {"MORPHOGEN_LAUNCHER": "mpirun"}
needs_paraview = pytest.mark.skipif(
    not (BIN.parent / "lib" / "morphogen" / "libmorphogen_catalyst.so").exists(),
    reason="needs ParaView: ./quickstart install paraview")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.getbasetemp()) as started:
        yield started


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    return run(SPOTS, tmp_path_factory.mktemp("whole"), *LONG)


def has_checkpoint(folder):
    return lambda about: any(folder.glob("checkpoints/*.h5"))


def test_each_model_gives_the_same_on_three_nodes_as_on_one(cluster, tmp_path):
    # Open MPI's lock files would overflow a buffer with so long a name.
    deep = tmp_path / ("long " * 40) / ("name " * 40)
    for model, (name, changes, _) in SMALL_CASES.items():
        changes = sets(*changes, "output.every=20")
        short = [*changes, "--stop-after", 40]
        job = cluster.submit("run.sbatch", INPUTS / name, "--out", deep / model, *short,
                             cwd=tmp_path, options=["--nodes=3", "--no-requeue"], **BY_MPIRUN)
        here = run(name, tmp_path / model, *short, ranks=3, expect=None)
        about = cluster.wait(job)
        assert (about["NodeList"], about["Restarts"]) == ("node[1-3]", "0")
        assert about["ExitCode"] == ("0:0" if here.status == "finished" else "75:0"), (
            log_in(tmp_path))
        assert Run(deep / model).summary["ranks"] == 3
        assert_agree(here, Run(deep / model), 1e-9 if model == "reaction_diffusion" else 0)
    assert "because of --no-requeue" in log_in(tmp_path)
    assert list(deep.rglob("*.lock*")) == list(deep.glob("*/.lock"))


@pytest.mark.parametrize("launcher", ["srun --mpi=pmix", "mpirun"])
def test_a_signalled_job_requeues_and_ends_like_an_uninterrupted_one(
        launcher, cluster, uninterrupted, tmp_path):
    out = tmp_path / "my results"
    job = cluster.submit("run.sbatch", SPOTS, "--out", out, "--overwrite", *LONG, cwd=tmp_path,
                         MORPHOGEN_LAUNCHER=launcher)
    cluster.wait(job, has_checkpoint(out))
    cluster.run("scancel", "--batch", "--signal=USR1", job)
    assert cluster.complete(job)["Restarts"] == "1"
    assert "Resuming at step" in log_in(tmp_path)
    assert_identical(uninterrupted, Run(out))


def test_the_time_limit_requeues_and_scancel_does_not(cluster, tmp_path):
    # SLURM looks at the clock every 30 s, so this warning comes at any moment of the first 30.
    job = cluster.submit("run.sbatch", SPOTS, *ENDLESS, cwd=tmp_path,
                         options=["--time=1", "--signal=B:USR1@55"])
    cluster.wait(job, lambda about: "Resuming at step" in log_in(tmp_path))
    cluster.run("scancel", job)
    about = cluster.wait(job)
    assert (about["JobState"], about["Restarts"]) == ("CANCELLED", "1")


def test_a_killed_rank_ends_its_job_and_loses_nothing(cluster, uninterrupted, tmp_path):
    out = tmp_path / "out"
    job = cluster.submit("run.sbatch", SPOTS, "--out", out, *LONG, cwd=tmp_path)
    cluster.wait(job, has_checkpoint(out))
    assert "in use by another running job" in cluster.run(
        THREE_NODES, "on", "node3", f"! {BIN}/morphogen run {SPOTS} --out {out} --overwrite 2>&1")
    rank = cluster.run(THREE_NODES, "on", "node2", "pgrep --exact morphogen")
    cluster.run(THREE_NODES, "on", "node2", f"kill -KILL {int(rank)}")
    killed = time.monotonic()
    assert cluster.wait(job)["JobState"] == "FAILED"
    assert time.monotonic() - killed < 30
    assert Run(out).status == "running"
    cluster.complete(cluster.submit("run.sbatch", SPOTS, "--out", out, *LONG, cwd=tmp_path,
                                    options=[]))
    assert_identical(uninterrupted, Run(out))


def test_a_job_whose_node_dies_goes_on_without_it(cluster, uninterrupted, tmp_path):
    out = tmp_path / "out"
    job = cluster.submit("run.sbatch", SPOTS, "--out", out, *LONG, cwd=tmp_path,
                         options=["--nodes=2-3"])
    assert cluster.wait(job, has_checkpoint(out))["NodeList"] == "node[1-3]"
    cluster.run(THREE_NODES, "crash", "node3")
    crashed = time.monotonic()
    try:
        cluster.wait(job, lambda about: about["JobState"] != "RUNNING")
        assert time.monotonic() - crashed < 30
        about = cluster.complete(job)
    finally:
        cluster.run(THREE_NODES, "boot", "node3")
    assert (about["NodeList"], about["Restarts"]) == ("node[1-2]", "1")
    assert "Resuming at step" in log_in(tmp_path)
    assert_identical(uninterrupted, Run(out))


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


@pytest.mark.parametrize("options, ranks", [
    (["-N", "1", "--ntasks-per-node=4"], 4), (["--nodes=2", "--ntasks-per-node=2"], 4),
    (["-n", "5", "--cpus-per-task=2"], 5)])
def test_a_job_has_the_ranks_that_were_asked_for(options, ranks, cluster, tmp_path):
    cluster.complete(cluster.submit("run.sbatch", SPOTS, cwd=tmp_path, options=options))
    assert Run(tmp_path / "output" / "spots").summary["ranks"] == ranks


def test_ensembles_arrays_and_evolutions_equal_direct_runs(cluster, tmp_path):
    sweep = [SPOTS, "--replicates", 10, "--vary", "lattice.size=[20, 20],[30, 30]"]
    evolution = [INPUTS / "zebra" / "sga.toml", *sets("evolve.generations=4")]
    jobs = [
        cluster.submit("ensemble.sbatch", *sweep, "--out", "one job", cwd=tmp_path),
        cluster.submit("evolve.sbatch", *evolution, "--stop-after", 3, cwd=tmp_path),
        # Each shard stops once, and requeues itself alone.
        cluster.run(SCRIPTS / "submit-array", 2, "--nodes=2", "-p", "other", "--account=lab",
                    *sweep, "--out", "an array", "--stop-after", 6, cwd=tmp_path).split()[-1],
    ]
    morphogen("ensemble", *sweep, "--out", tmp_path / "ensemble")
    morphogen("evolve", *evolution, "--out", tmp_path / "evolve")
    merge = [cluster.complete(job) for job in jobs][-1]
    assert (merge["Partition"], merge["Account"], merge["NumNodes"]) == ("other", "lab", "1")
    for direct, submitted in [("ensemble/members.csv", "one job/members.csv"),
                              ("ensemble/members.csv", "an array/members.csv"),
                              ("evolve/generations.csv", "output/sga/generations.csv")]:
        assert (tmp_path / direct).read_text() == (tmp_path / submitted).read_text()


def test_the_scaling_study(cluster, tmp_path):
    cluster.complete(cluster.submit("scaling.sbatch", SPOTS, *sets("lattice.size=[100, 100]"),
                                    "--grow", "lattice.size.1=100:1", cwd=tmp_path))
    out = tmp_path / "output" / "spots"
    table = read_table(out / "scaling.csv")
    assert list(zip(table["study"], table["ranks"], table["steps"])) == [
        ("strong", 1, 5), ("strong", 2, 5), ("weak", 1, 5), ("weak", 2, 5)]
    assert [Run(out / name).input["lattice"]["size"] for name in ("strong-2", "weak-2")] == [
        [100, 100], [100, 200]]
    seconds = table["seconds_per_step"]
    assert table["efficiency"][1] == pytest.approx(seconds[0] / seconds[1] / 2, rel=1e-4)


@needs_paraview
def test_catalyst_renders_and_extracts_across_a_requeue(cluster, tmp_path):
    pipelines = [word for name in ("images.py", "extracts.py")
                 for word in ("--catalyst", SCRIPTS.parent / "postprocess" / "catalyst" / name)]
    job = cluster.submit("catalyst.sbatch", SPOTS, *pipelines, "--stop-after", 3, cwd=tmp_path,
                         **BY_MPIRUN)
    assert cluster.complete(job)["Restarts"] == "1"
    extracts = tmp_path / "output" / "spots" / "catalyst"
    assert len(list(extracts.glob("image_*.png"))) == len(list(extracts.glob("*.vtpd"))) == 6
    assert len(list(extracts.glob("grid_000005/*.vti"))) == 3
