"""The program as its users meet it: files, signals, terminals and full disks."""

import os
import pty
import resource
import shutil
import signal
import subprocess
import time

import pytest

from contracts import assert_identical
from harness import (INPUTS, command_line, error_of, finish, morphogen, privately, run, sets, start,
                     wait_until)
from morphogen import Run

INPUT = INPUTS / "ligament" / "fig9b.toml"
SHORT = sets("time.end=100", "mesh.cells=50", "output.every=40")
# Seconds of work, so that there is time to interrupt it.
LONG = sets("time.scheme=picard", "time.end=150", "output.every=1000", "output.series_every=100")
ENDLESS = [*LONG, *sets("time.end=1e6")]


def has_frame(folder, number):
    return lambda: (folder / "frames" / f"{number:06}.h5").exists()


def test_help_version_and_usage_errors():
    assert morphogen("--version", ranks=2).stdout.count("morphogen") == 1
    assert "--walltime" in morphogen("run", "--help").stdout
    assert "kinetics.name is thomas" in morphogen("describe", "Reaction_Diffusion").stdout
    assert "give a command" in error_of()
    assert "unknown command 'rnu'" in error_of("rnu", INPUT, ranks=2)
    assert "--nonsense" in error_of("run", INPUT, "--nonsense")
    assert "No such file" in error_of("run", "absent.toml", ranks=2)
    assert "Is a directory" in error_of("check", INPUTS)
    assert "--stop-after" in error_of("run", INPUT, "--stop-after", "soon")


def test_the_resolved_input_repeats_the_run(tmp_path):
    first = run(INPUT, tmp_path / "first", *SHORT, "--seed", 2**62 + 1)
    assert first.summary["seed"] == 2**62 + 1
    assert_identical(first, run(first.path / "input.toml", tmp_path / "again"))
    assert morphogen("check", first.path / "input.toml").stdout in (
        first.path / "input.toml").read_text()


def test_the_default_folder_is_named_after_the_input(tmp_path):
    morphogen("run", INPUT, *SHORT, cwd=tmp_path)
    assert Run(tmp_path / "output" / "fig9b").status == "finished"


def test_odd_folder_names_work_on_several_ranks(tmp_path):
    folder = tmp_path / "12:30 <a&b> é" / ("x" * 200)
    assert len(run(INPUT, folder, *SHORT, ranks=2).frames) > 2


@pytest.mark.parametrize("resave", [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: ("# Meškauskas, größer\n" + text).encode("cp1252"),
    lambda text: text.upper().encode(),
])
def test_files_as_people_save_them_give_the_clean_result(resave, tmp_path):
    (tmp_path / "in.toml").write_bytes(resave(INPUT.read_text()))
    clean = morphogen("check", INPUT).stdout
    assert morphogen("check", tmp_path / "in.toml").stdout.lower() == clean.lower()


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    return run(INPUT, tmp_path_factory.mktemp("whole"), *LONG)


def test_signals_and_a_kill_lose_nothing(uninterrupted, tmp_path):
    arguments = ["run", INPUT, "--out", tmp_path, "--resume", *LONG]
    for frame, stop in enumerate([signal.SIGUSR1, signal.SIGTERM, signal.SIGINT, signal.SIGKILL]):
        process = start(*arguments)
        wait_until(has_frame(tmp_path, 2 * frame + 1), process)
        process.send_signal(stop)
        finish(process, expect=-stop if stop == signal.SIGKILL else 75)
    morphogen(*arguments)
    assert_identical(uninterrupted, Run(tmp_path))


def test_a_signal_stops_all_ranks_and_a_live_folder_is_not_shared(tmp_path):
    process = start("run", INPUT, "--out", tmp_path, *ENDLESS, ranks=2)
    try:
        wait_until(has_frame(tmp_path, 0), process)
        assert "in use" in error_of("run", INPUT, "--out", tmp_path, "--overwrite")
    finally:
        process.send_signal(signal.SIGUSR1)
    finish(process, expect=75)
    assert Run(tmp_path).summary["reason"] == "SIGUSR1"


def test_walltime_stops_and_a_log_gets_plain_lines(tmp_path):
    result = morphogen("run", INPUT, "--out", tmp_path, *ENDLESS, "--walltime", "5s",
                       ranks=2, expect=75)
    assert Run(tmp_path).summary["reason"] == "--walltime"
    assert " left " in result.stdout
    assert "\033" not in result.stdout


@pytest.mark.parametrize("ranks, stop", [(1, signal.SIGTERM), (2, signal.SIGUSR1)])
def test_a_terminal_gets_a_bar_while_the_run_goes_on(ranks, stop, tmp_path):
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        command_line("run", INPUT, "--out", tmp_path, *ENDLESS, "--walltime", "60s", ranks=ranks),
        stdin=subprocess.DEVNULL, stdout=terminal)
    os.close(terminal)
    shown = b""
    while b" left " not in shown:
        shown += os.read(screen, 1000)
    process.send_signal(stop)
    assert process.wait(timeout=60) == 75
    assert b"\r[ " in shown
    assert Run(tmp_path).summary["reason"] == stop.name


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_folder_that_cannot_be_made(ranks, tmp_path):
    (tmp_path / "file").touch()
    message = error_of("run", INPUT, "--out", tmp_path / "file" / "out", ranks=ranks)
    assert "cannot create the output folder" in message and "Not a directory" in message


def test_a_file_size_limit_is_reported(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10**7, 10**7))

    message = error_of("run", INPUT, "--out", tmp_path, *sets("mesh.cells=200000"),
                       expect=1, preexec_fn=limit)
    assert "000000.h5" in message and "File too large" in message


def on_small_disk(disk, options, script, *words):
    """Mounts a small file system that only this command sees."""
    private = privately("--mount", f"mount -t tmpfs -o {options} none '{disk}'")
    return subprocess.run([*private, "sh", "-c", script, disk, *words],
                          capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_full_disk_gets_one_message_and_leaves_whole_files(ranks, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    run_and_copy = '{ "$@"; code=$?; cp -r "$0" "$0-copy"; exit $code; }'
    result = on_small_disk(disk, "size=600k", run_and_copy,
                           *command_line("run", INPUT, "--out", disk, ranks=ranks))
    assert result.returncode == 1
    assert result.stderr.count("No space left on device") == 1, result.stderr
    kept = Run(tmp_path / "disk-copy")
    assert [frame.step for frame in kept.frames] == list(range(len(kept.frames)))
    assert len(kept.frames) > 3
    assert not list(kept.path.rglob("*.partial"))


def test_a_frame_is_kept_once_if_its_index_cannot_be_written(tmp_path):
    morphogen("run", INPUT, "--out", tmp_path, "--stop-after", 3, expect=75)
    shutil.rmtree(tmp_path / "frames")
    (tmp_path / "frames.xmf.partial").mkdir()
    assert "frames.xmf" in error_of("run", INPUT, "--out", tmp_path, "--resume", expect=1)
    assert [frame.step for frame in Run(tmp_path).frames] == [4]


def test_a_read_only_folder(tmp_path):
    result = on_small_disk(tmp_path, "ro", '"$@"',
                           *command_line("run", INPUT, "--out", tmp_path, ranks=2))
    assert result.returncode == 2
    assert result.stderr.count("Read-only file system") == 1


def test_a_fault_on_one_rank_ends_the_job(tmp_path):
    began = time.monotonic()
    result = morphogen(tmp_path, "fail_at=3", "failing_rank=1", program="run_toy_model",
                       ranks=3, expect=1)
    assert result.stderr.count("error on rank 1: the counter broke") == 1
    assert time.monotonic() - began < 60  # it waits 5 s for the others, and must not hang
