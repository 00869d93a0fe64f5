"""`morphogen ensemble` and `morphogen merge`, as a user meets them."""

import os
import resource
import signal

import numpy as np
import pytest

from contracts import assert_identical
from harness import (INPUTS, error_of, finish, morphogen, plot, run, sets, start, wait_until,
                     write_input)
from morphogen import Ensemble

SPOTS = INPUTS / "zebra/spots.toml"
SWEEP = ["--vary", "inhibitor.weight=-0.34:-0.2:3", "--vary", "lattice.boundary=open,periodic"]
ENDLESS = sets("steps=1e12", "update.noise=0.1", "output.series_every=0", "output.every=0")
TABLES = ("members.csv", "statistics.csv", "series_statistics.csv")


def ensemble(folder, *arguments, input_file=SPOTS, **options):
    morphogen("ensemble", input_file, "--out", folder, *arguments, **options)
    return Ensemble(folder)


def assert_same_tables(first, second):
    for name in TABLES:
        assert (first.path / name).read_bytes() == (second.path / name).read_bytes(), name


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return ensemble(tmp_path_factory.mktemp("whole"), *SWEEP, "--replicates", 40, "--keep", 1)


@pytest.mark.parametrize("ranks, team", [(2, 1), (3, 1), (4, 2)])
def test_results_do_not_depend_on_the_ranks(whole, tmp_path, ranks, team):
    other = ensemble(tmp_path, *SWEEP, "--replicates", 40, "--keep", 1,
                     "--ranks-per-member", team, ranks=ranks)
    assert_same_tables(whole, other)
    assert_identical(whole.kept[5], other.kept[5])


def test_it_works_over_tcp(whole, tmp_path):
    loopback = {"OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo",
                "OMPI_MCA_oob_tcp_if_include": "lo"}
    options = {"ranks": 3, "env": os.environ | loopback}
    assert_same_tables(whole, ensemble(tmp_path / "a", *SWEEP, "--replicates", 40, **options))
    # Batches whose results are far longer than one packet.
    many = ensemble(tmp_path / "b", "--replicates", 8000, **options)
    np.testing.assert_array_equal(many.members["member"], np.arange(8000))
    assert sorted(path.name for path in many.path.iterdir()) == sorted(
        [".lock", "input.toml", "summary.json", "members.journal", *TABLES])


def test_a_row_is_repeated_by_run_and_the_whole_by_its_input(whole, tmp_path):
    row = {name: column[5] for name, column in whole.members.items()}
    assert len(set(whole.members["seed"])) == 240 and whole.members["seed"].max() < 2**53
    again = run(whole.path / "input.toml", tmp_path / "one", "--seed", float(row["seed"]),
                *sets(*(f"{key}={row[key]}" for key in whole.keys)))
    assert again.observables == {name: row[name] for name in whole.observables}
    assert_identical(again, whole.kept[5])
    assert_same_tables(whole, ensemble(tmp_path / "all", input_file=whole.path / "input.toml"))


def test_statistics_agree_with_numpy(tmp_path):
    result = ensemble(tmp_path, "--vary", "inhibitor.weight=-0.34,-0.2", "--replicates", 7,
                      "--keep", 7, *sets("output.every=0"))
    table = result.statistics
    for row, (point, name) in enumerate(zip(table["point"], table["observable"])):
        runs = [result.kept[member] for member in range(point, 14, 2)]
        series = np.array([one.series[name] for one in runs])
        final = series[:, -1]
        expected = [7, final.mean(), final.std(ddof=1), final.std(ddof=1) / 7**0.5,
                    *np.quantile(final, [0, 0.025, 0.25, 0.5, 0.75, 0.975, 1])]
        np.testing.assert_allclose([table[column][row] for column in list(table)[3:]], expected)
        here = result.series["point"] == point
        np.testing.assert_allclose(result.series[f"{name}_mean"][here], series.mean(axis=0))
        np.testing.assert_allclose(result.series[f"{name}_sd"][here], series.std(axis=0, ddof=1))
    assert row == 2 * len(result.observables) - 1


def test_stopped_resumed_and_extended_equals_uninterrupted(whole, tmp_path):
    leg = [*SWEEP, "--keep", 1, "--resume"]
    part = ensemble(tmp_path, *leg, "--replicates", 10, "--stop-after", 17, ranks=2, expect=75)
    assert part.status == "stopped" and len(part.members["member"]) == 17
    assert ensemble(tmp_path, *leg, "--replicates", 10).status == "finished"
    assert_same_tables(whole, ensemble(tmp_path, *leg, "--replicates", 40, ranks=3))
    again = ["ensemble", SPOTS, "--out", tmp_path, *leg, "--replicates"]
    assert "already finished" in morphogen(*again, 40).stdout
    assert "ensemble.replicates was 40 and is now 39" in error_of(*again, 39)
    assert "steps was 5 and is now 6" in error_of(*again, 41, *sets("steps=6"))
    assert_same_tables(whole, Ensemble(tmp_path))

    (tmp_path / "members" / "notes.txt").write_text("mine")
    ensemble(tmp_path, "--overwrite")
    assert [path.name for path in (tmp_path / "members").iterdir()] == ["notes.txt"]


def test_kills_lose_no_recorded_member_and_repeat_none(tmp_path):
    words = ["--replicates", 1000, "--resume", *sets("lattice.size=[1000, 1000]")]
    journal = tmp_path / "killed" / "members.journal"
    recorded = b""
    for _ in range(2):
        process = start("ensemble", SPOTS, "--out", journal.parent, *words)
        wait_until(lambda: journal.exists() and journal.stat().st_size > len(recorded) + 9, process)
        process.kill()
        finish(process, -signal.SIGKILL)
        recorded = journal.read_bytes()
        journal.write_bytes(recorded + b"\x85torn")
    resumed = ensemble(journal.parent, *words, ranks=2)
    assert journal.read_bytes().startswith(recorded)
    assert_same_tables(ensemble(tmp_path / "whole", *words), resumed)


def test_a_full_disk_fails_the_job_and_not_its_members(whole, tmp_path):
    words = ["ensemble", SPOTS, "--out", tmp_path, *SWEEP, "--replicates", 40, "--resume"]
    morphogen(*words, "--stop-after", 20, expect=75)
    process = start(*words, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (20000, 20000)))
    assert "cannot write" in finish(process, 1).stderr
    morphogen(*words)
    assert_same_tables(whole, Ensemble(tmp_path))


def test_endless_members_are_stopped_by_a_signal_and_by_the_wall_time(tmp_path):
    words = ["ensemble", SPOTS, "--replicates", 9, *ENDLESS, "--out", tmp_path, "--resume"]
    process = start(*words, *sets("checkpoint.minutes=0.002"), ranks=2)
    wait_until(lambda: len(list(tmp_path.glob("members/*/checkpoints"))) == 2, process)
    process.send_signal(signal.SIGUSR1)
    assert "Stopped by SIGUSR1" in finish(process, 75).stdout
    assert "Stopped by --walltime" in morphogen(*words, "--walltime", "1s", "--ranks-per-member", 2,
                                                ranks=4, expect=75).stdout


def test_a_kept_member_survives_being_interrupted(tmp_path):
    words = [*sets("steps=7000", "update.noise=0.01", "output.every=500", "output.series_every=7",
                   "lattice.size=[300, 300]", "checkpoint.minutes=0.001"), "--keep", 1, "--resume"]
    process = start("ensemble", SPOTS, "--out", tmp_path / "a", *words)
    wait_until(lambda: any(tmp_path.glob("a/members/*/checkpoints/*.h5")), process)
    process.kill()
    finish(process, -signal.SIGKILL)
    resumed, straight = ensemble(tmp_path / "a", *words), ensemble(tmp_path / "b", *words)
    assert_same_tables(straight, resumed)
    assert_identical(straight.kept[0], resumed.kept[0])


def test_merged_shards_equal_one_job(whole, tmp_path):
    words = [*SWEEP, "--replicates", 40, "--keep", 1, "--resume"]
    shards = [tmp_path / f"shard {index}" for index in range(3)]
    merge = ["merge", "--out", tmp_path / "all"]
    for index in range(2):
        ensemble(shards[index], *words, "--shard", f"{index}/3")
    assert "missing: 2" in error_of(*merge, *shards[:2])
    ensemble(shards[2], *words, "--shard", "2/3", "--stop-after", 5, expect=75)
    assert "holds 5 of its 80" in error_of(*merge, *shards)
    ensemble(shards[2], *words, "--shard", "2/3", ranks=2)
    assert "both shard 0" in error_of(*merge, *shards, shards[0])
    ensemble(tmp_path / "stranger", *words, "--shard", "2/3", "--seed", 2)
    assert "seed is 1" in error_of(*merge, *shards[:2], tmp_path / "stranger")
    assert "one of the shards" in error_of("merge", *shards, "--out", shards[1], "--overwrite")

    morphogen(*merge, *reversed(shards))
    merged = Ensemble(tmp_path / "all")
    assert_same_tables(whole, merged)
    assert list(merged.kept) == list(whole.kept) == list(range(6))
    assert "already finished" in morphogen("ensemble", SPOTS, "--out", merged.path, *words).stdout


@pytest.mark.parametrize("words, phrase", [
    (["--vary", "inhibitor.wieght=1,2"], "did you mean 'inhibitor.weight'"),
    (["--shard", "3/3"], "from 0 to 2"),
    (["--replicates", "1e12"], "too large"),
    (sets("ensemble.replicas=3"), "did you mean 'ensemble.replicates'"),
])
def test_bad_input_is_refused_before_any_work(tmp_path, words, phrase):
    assert phrase in error_of("ensemble", SPOTS, "--out", tmp_path / "out", *words, ranks=2)
    assert not (tmp_path / "out").exists()


@pytest.mark.filterwarnings("error::UserWarning")
def test_figures(whole, tmp_path):
    for kind in ("overview", "distributions", "curves", "sweep"):
        plot(whole.path, "--kind", kind, "--field", "fitness")
    plot(whole.path, "--kind", "forms")
    sampled = ensemble(tmp_path, *sets("ensemble.samples=300", "ensemble.replicates=1"),
                       input_file=INPUTS / "zebra/hypercube.toml")
    plot(sampled.path, "--field", "black_percent")


def test_a_model_on_petsc_runs_in_teams_and_may_fail(tmp_path):
    input_file = tmp_path / "steady.toml"
    input_file.write_text('model = "reaction_diffusion"\nmesh.cells = 8\ntime.end = 0.002')
    words = ["--vary", "mesh.shape=interval,disc", "--vary", "kinetics.name=brusselator,thomas",
             "--vary", "growth.scale=1,1-999*t", "--keep", 1, "--ranks-per-member", 2]
    result = ensemble(tmp_path / "a", *words, input_file=input_file, ranks=4)
    assert list(result.members["status"]) == ["finished", "failed"] * 4
    assert all("growth.scale" in cause for cause in result.members["cause"][1::2])
    np.testing.assert_allclose(result.final_values("mean_u")[::2], 2)  # the Brusselator's a
    # The stored input must not hand one kinetics' defaults to the other.
    again = ensemble(tmp_path / "b", input_file=result.path / "input.toml")
    np.testing.assert_allclose(again.final_values("mean_u"), result.final_values("mean_u"), 1e-6)
    plot(result.path, "--kind", "forms")


@pytest.mark.parametrize("variation", [
    "mesh.file=short.msh,long.msh", "mesh={file='short.msh'},{file='long.msh'}"])
def test_varied_files_are_found_again_from_the_stored_input(variation, tmp_path):
    for name, length in (("short", 1), ("long", 3)):
        (tmp_path / f"{name}.msh").write_text(
            f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 {length} 0 0\n$EndNodes\n"
            "$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n")
    decay = write_input(tmp_path / "inputs", "time.end = 1\nspecies.u = {rate = '-u', initial = 1}")
    words = ["ensemble", decay, "--vary", variation]
    morphogen(*words, "--out", "first", cwd=tmp_path)
    morphogen(*words, "--out", "shard", "--shard", "0/1", cwd=tmp_path)
    morphogen("ensemble", tmp_path / "first" / "input.toml", "--out", tmp_path / "again")
    morphogen("merge", tmp_path / "shard", "--out", tmp_path / "merged")
    first = Ensemble(tmp_path / "first")
    assert list(first.final_values("size")) == [1, 3]
    for other in ("again", "merged"):
        assert_same_tables(first, Ensemble(tmp_path / other))


def test_values_are_split_after_an_escaped_quote(tmp_path):
    message = error_of("ensemble", SPOTS, "--out", tmp_path, "--vary",
                       r'lattice.boundary="a\"b,c","open"')
    assert message.endswith(r'but is "a\"b,c"')
