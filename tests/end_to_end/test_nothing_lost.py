"""Kills and damaged checkpoints, for every model. The farm has tests of its own."""

import random
import time

import pytest

from contracts import SMALL_CASES, assert_identical
from harness import INPUTS, error_of, finish, morphogen, run, sets, start, wait_until
from morphogen import Run

BUSY_OUTPUT = sets("output.every=5", "checkpoint.every=7")


def kill_at_random_moments(arguments, folder, has_moved_on):
    """Each kill comes soon after the leg has written something, so it lands amid the work."""
    chance = random.Random(1)
    kills = 0
    for _ in range(4):
        process = start(*arguments, "--out", folder, "--resume")
        moved_on = has_moved_on()
        wait_until(lambda: moved_on() or process.poll() is not None, process)
        time.sleep(chance.uniform(0, 0.02))
        process.kill()
        kills += finish(process, expect=None).returncode == -9
    assert kills > 0
    morphogen(*arguments, "--out", folder, "--resume")


def test_every_model_is_covered():
    listed = {line.split()[0] for line in morphogen("models").stdout.splitlines()}
    assert listed == set(SMALL_CASES)


@pytest.mark.parametrize("model", SMALL_CASES)
def test_a_run_survives_kills_and_damage(model, tmp_path):
    name, changes, other_physics = SMALL_CASES[model]
    arguments = [*sets(*changes), *BUSY_OUTPUT]
    whole = run(name, tmp_path / "whole", *arguments)

    killed = tmp_path / "killed"

    def writes_a_new_frame():
        count = len(list(killed.glob("frames/*.h5")))
        return lambda: len(list(killed.glob("frames/*.h5"))) > count

    kill_at_random_moments(["run", INPUTS / name, *arguments], killed, writes_a_new_frame)
    assert_identical(whole, Run(killed))

    torn = run(name, tmp_path / "torn", *arguments, "--stop-after", 18, expect=75).path
    message = error_of("run", INPUTS / name, "--out", torn, "--resume", *arguments,
                       *sets(other_physics))
    key, value = other_physics.split("=")
    assert f"{key} was " in message and f"is now {value}" in message
    newest = torn / "checkpoints" / "000018.h5"
    newest.write_bytes(newest.read_bytes()[:-100])
    resumed = run(name, torn, "--resume", *arguments)
    assert "trying the checkpoint before it" in " ".join(resumed.summary["warnings"])
    assert_identical(whole, resumed)
