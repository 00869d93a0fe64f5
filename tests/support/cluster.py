"""A real SLURM of our own, on the three hosts of three_nodes.sh."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from harness import BIN, SOURCE, TIMEOUT

SCRIPTS = SOURCE / "jobscripts"
THREE_NODES = SOURCE / "tests" / "support" / "three_nodes.sh"
ENDED = ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL")

needs_slurm = pytest.mark.skipif(
    os.geteuid() != 0 or not shutil.which("slurmctld", path=os.environ["PATH"] + ":/usr/sbin"),
    reason="needs root, and SLURM: ./quickstart install slurm")


class Cluster:
    """All that it starts ends with the `with` block. Its hosts share `folder`."""

    def __init__(self, folder):
        self.folder = folder

    def __enter__(self):
        # The other tests' settings keep Open MPI on one machine.
        plain = {name: value for name, value in os.environ.items() if "_MCA_" not in name}
        self.hosts = subprocess.Popen(
            [THREE_NODES, "bash", "-c", "env --null && echo && echo ready && read -r"],
            cwd=self.folder, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            env={**plain, "SHARED": f"{SOURCE}:{BIN.parent}", "LOGS": str(self.folder / "logs"),
                 "MORPHOGEN": str(BIN / "morphogen")})
        said = ""
        while (line := self.hosts.stdout.readline()) != "ready\n":
            assert line, f"the hosts did not come up; see {self.folder / 'logs'}"
            said += line
        self.environment = dict(entry.split("=", 1) for entry in said.split("\0")[:-1])
        self.login = subprocess.check_output(["pgrep", "--parent", str(self.hosts.pid)], text=True)
        return self

    def __exit__(self, *_):
        self.hosts.kill()
        self.hosts.communicate()

    def run(self, *words, cwd="/", **environment):
        """On the login host."""
        enter = ["nsenter", "--target", self.login.strip(), "--net", "--uts", "--ipc", "--mount",
                 "--pid", f"--wdns={cwd}"]
        result = subprocess.run(
            [*enter, *map(str, words)], env={**self.environment, **environment}, text=True,
            stdin=subprocess.DEVNULL, capture_output=True, timeout=TIMEOUT)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def submit(self, script, *words, cwd, options=("--nodes=3",), **environment):
        return self.run("sbatch", "--parsable", *options, SCRIPTS / script, *words, cwd=cwd,
                        **environment).strip()

    def about(self, job):
        return dict(re.findall(r"(\w+)=(\S*)", self.run("scontrol", "show", "job", job)))

    def wait(self, job, until=lambda about: about["JobState"] in ENDED):
        deadline = time.monotonic() + TIMEOUT
        while not until(about := self.about(job)):
            assert about["JobState"] not in ENDED and time.monotonic() < deadline, (
                about, log_in(about["WorkDir"]))
            time.sleep(0.2)
        return about

    def complete(self, job):
        about = self.wait(job)
        assert about["JobState"] == "COMPLETED", log_in(about["WorkDir"])
        return about


def log_in(folder):
    return "".join(path.read_text() for path in sorted(Path(folder).glob("slurm-*.out")))
