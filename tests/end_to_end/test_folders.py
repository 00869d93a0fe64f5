"""Output folders: whose files they hold, locks, and file systems that fail."""

import fcntl
import json
import os
import shutil
import subprocess
import sys

import h5py
import pytest

from harness import BIN, INPUTS, SOURCE, error_of, morphogen, privately, run, sets

SPOTS = INPUTS / "zebra" / "spots.toml"
COMMANDS = {
    "run": ["run", SPOTS],
    "ensemble": ["ensemble", SPOTS, "--replicates", 2, "--keep", 1],
    "evolve": ["evolve", INPUTS / "zebra" / "sga.toml", *sets("evolve.generations=1")],
    "converge": ["converge", INPUTS / "ligament" / "fig9b.toml", "--levels", 2,
                 *sets("time.end=1", "mesh.cells=20")],
    "turing": ["turing", INPUTS / "ligament" / "fig9b.toml"],
}


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A folder of each command's."""
    folders = {name: tmp_path_factory.mktemp(name) for name in COMMANDS}
    for name, folder in folders.items():
        morphogen(*COMMANDS[name], "--out", folder)
    return folders


@pytest.mark.parametrize("command", COMMANDS)
def test_overwriting_spares_even_real_results_that_were_copied_in(command, written, tmp_path):
    out = shutil.copytree(written[command], tmp_path / "out")
    copied = {name: content for folder in written.values()
              for name, content in contents(folder).items()
              if not (out / name).exists() and (command in ("run", "turing") or "/" not in name)}
    assert len(copied) > 5
    for name, content in copied.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_bytes(content)
    morphogen(*COMMANDS[command], "--out", out, "--overwrite")
    assert copied.items() <= contents(out).items()


@pytest.mark.parametrize("command", COMMANDS)
def test_overwriting_leaves_nothing_of_another_command(command, written, tmp_path):
    out = shutil.copytree(written[command], tmp_path / "out")
    other = "turing" if command == "run" else "run"
    morphogen(*COMMANDS[other], "--out", out, "--overwrite")
    assert sorted(path.relative_to(out) for path in out.rglob("*")) == sorted(
        path.relative_to(written[other]) for path in written[other].rglob("*"))


@pytest.mark.parametrize("earlier, name", [("run", "generations.csv"), ("evolve", "best.toml")])
def test_a_users_file_is_not_replaced(earlier, name, written, tmp_path):
    out = shutil.copytree(written[earlier], tmp_path / "out")
    (out / name).write_text("mine\n")
    before = contents(out)
    assert f"{name} would be replaced, but morphogen did not write it" in error_of(
        *COMMANDS["evolve"], "--out", out, "--overwrite")
    assert contents(out) == before


def test_overwriting_never_loses_its_own_input(written, tmp_path):
    out = shutil.copytree(written["evolve"], tmp_path / "out")
    kept = next(out.glob("members/*/input.toml"))
    assert "it is the input" in error_of("ensemble", kept, "--out", out, "--overwrite")
    best = (out / "best.toml").read_text()
    run(out / "best.toml", out, "--overwrite")
    assert (out / "best.toml").read_text() == best
    assert not (out / "generations.csv").exists()

    stored = (out / "input.toml").read_text()
    run(out / "input.toml", out, "--overwrite")
    assert not (out / "input.1.toml").exists()
    assert run(out / "input.toml", out, "--overwrite", *sets("steps=2")).input["steps"] == 2
    assert (out / "input.1.toml").read_text() == stored


@pytest.mark.parametrize("lock", [fcntl.lockf, fcntl.flock])
def test_either_kind_of_lock_keeps_a_job_out(lock, tmp_path):
    with open(tmp_path / ".lock", "w") as file:
        lock(file, fcntl.LOCK_EX)
        assert "in use" in error_of("run", SPOTS, "--out", tmp_path)
    run(SPOTS, tmp_path)


def test_a_file_system_without_locks_is_written_and_read(tmp_path):
    broken = {**os.environ, "LD_PRELOAD": str(BIN.parent / "tests" / "libno_locks.so"),
              "PYTHONPATH": str(SOURCE / "postprocess")}
    result = run(SPOTS, tmp_path, env=broken)
    assert "has no locks" in result.summary["warnings"][0]
    script = "import morphogen, sys; print(morphogen.Run(sys.argv[1]).frames[-1].step)"
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], env=broken) == b"5\n"


@pytest.mark.parametrize("command", [
    ["run", SPOTS, *sets("steps=1e6", "update.share=0.5")],
    ["run", SPOTS, *sets("steps=1e6", "update.share=0.5", "output.every=1")],
    ["ensemble", SPOTS, "--replicates", 100000]])
def test_a_full_disk_is_recorded_as_the_cause(command, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    small = privately("--mount", f"mount -t tmpfs -o size=200k none '{disk}'", "cp -r disk out")
    error_of(*command, "--out", disk, wrapper=small, cwd=tmp_path, expect=1)
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert summary["status"] == "failed" and "No space left" in summary["reason"]


@pytest.mark.skipif(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") < 7e9,
                    reason="needs 7 GB of memory")
def test_a_rank_writes_over_two_gibibytes(tmp_path):
    morphogen(tmp_path / "large.h5", program="write_large_frame", ranks=2)
    with h5py.File(tmp_path / "large.h5") as file:
        rows = file["values"]
        assert (len(rows) - 1) * rows[0].nbytes > 2**31
        for row in (0, len(rows) // 2, len(rows) - 2, len(rows) - 1):
            assert (rows[row] == row).all()
    (tmp_path / "large.h5").unlink()
