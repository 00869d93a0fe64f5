"""The job scripts beside a SLURM that misbehaves, played by small shell scripts."""

import os
import signal
import subprocess

import pytest

from cluster import SCRIPTS
from harness import BIN, INPUTS, finish, sets, wait_until
from morphogen import Run

SPOTS = INPUTS / "zebra" / "spots.toml"
ENDLESS = sets("steps=1e9", "update.share=0.5", "output={every=0, series_every=0}")


class Slurm:
    """Each command notes its words in `calls`."""

    def __init__(self, folder):
        self.folder = folder
        self.calls = folder / "calls"
        self.play("squeue", "[[ $* != *%T* ]] || echo RUNNING")
        self.play("scontrol", f'[[ $1 != show ]] || echo " Command={SCRIPTS}/run.sbatch"')
        self.play("sbatch", "echo 7")
        self.play("launch", 'exec "${@:3}"')

    def play(self, command, script):
        path = self.folder / command
        path.write_text(f'#!/bin/bash\necho "{command} $*" >>{self.calls}\n{script}\n')
        path.chmod(0o755)

    def start(self, script, *words):
        return subprocess.Popen(
            ["bash", SCRIPTS / script, *map(str, words)], cwd=self.folder, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}", "SLURM_JOB_ID": "7",
                 "MORPHOGEN": str(BIN / "morphogen"), "MORPHOGEN_LAUNCHER": "launch"})

    def was_called(self, words):
        return self.calls.exists() and words in self.calls.read_text()


@pytest.fixture
def slurm(tmp_path):
    return Slurm(tmp_path)


@pytest.mark.parametrize("command, words", [
    ("squeue", "%T"), ("scontrol", "requeue"), ("scontrol", "show")])
def test_one_failed_question_does_not_end_the_requeues(command, words, slurm):
    usual = (slurm.folder / command).read_text().splitlines()[-1]
    slurm.play(command, f"[[ $* == *{words}* ]] && mkdir failed 2>/dev/null && exit 1\n{usual}\n"
                        "[[ $1 != requeue ]] || touch requeued")
    slurm.play("sleep", "exec /bin/sleep 0.05")
    finish(slurm.start("run.sbatch", SPOTS, "--stop-after", 2), expect=75)
    assert (slurm.folder / "failed").exists()
    assert (slurm.folder / "requeued").exists() or (
        command == "squeue" and slurm.was_called("scontrol requeue 7"))


@pytest.mark.parametrize("slow", ["scontrol", "launch"])
def test_a_warning_that_comes_while_the_job_starts_is_kept(slow, slurm):
    usual = (slurm.folder / slow).read_text().splitlines()[-1]
    slurm.play(slow, f"until [[ -e warned ]]; do sleep 0.02; done\n{usual}")
    job = slurm.start("run.sbatch", SPOTS, *ENDLESS)
    wait_until(lambda: slurm.was_called(slow), job)
    job.send_signal(signal.SIGUSR1)
    (slurm.folder / "warned").touch()
    assert "Stopped by SIGUSR1" in finish(job, expect=75).stdout
    assert slurm.was_called("scontrol requeue 7")


def test_without_any_warning_a_job_still_stops_before_its_limit(slurm):
    slurm.play("squeue", "[[ $* == *%T* ]] && echo RUNNING || echo $(($(date +%s) + 23))")
    finish(slurm.start("run.sbatch", SPOTS, *ENDLESS), expect=75)
    assert "--walltime" in Run(slurm.folder / "output" / "spots").summary["reason"]
    assert slurm.was_called("scontrol requeue 7")


def test_the_merge_gets_all_options_but_those_of_size(slurm):
    finish(slurm.start("submit-array", 4, "-p", "short", "--account=lab", "-N2", "--qos", "low",
                       "--ntasks-per-node", 8, "--exclusive", "in.toml", "--seed", 3))
    assert slurm.calls.read_text().splitlines() == [
        "sbatch --parsable --array=0-3 -p short --account=lab -N2 --qos low --ntasks-per-node 8 "
        f"--exclusive {SCRIPTS}/shard.sbatch --shards 4 in.toml --seed 3",
        "sbatch --parsable --dependency=afterok:7 --kill-on-invalid-dep=yes -p short --account=lab "
        f"--qos low --exclusive {SCRIPTS}/merge.sbatch 4 in.toml --seed 3"]


def test_quickstart_installs_nothing_where_petsc_is_too_old(slurm):
    slurm.play("dpkg-query", "exit 1")
    slurm.play("pkg-config", "exit 1")
    slurm.play("sudo", 'exec "$@"')
    slurm.play("apt-get", "")
    slurm.play("apt-cache", '[[ $2 != libpetsc* ]] || echo "  Candidate: 3.15.5+dfsg1-1"')
    message = finish(slurm.start("../quickstart", "install", "build"), expect=1).stderr
    assert "libpetsc-real-dev 3.15.5" in message and "needs 3.18" in message
    assert not slurm.was_called("apt-get install")
