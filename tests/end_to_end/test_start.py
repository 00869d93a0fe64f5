"""A process without a launcher chooses Open MPI's quick settings, and no other does."""

import os
import re
import subprocess

import pytest
from harness import INPUTS, finish, morphogen, start

QUICK = {"pml": "ob1", "ess_singleton_isolated": "true"}
LAUNCHER = subprocess.run([os.environ.get("MORPHOGEN_MPIEXEC", "mpirun"), "--version"], text=True,
                          capture_output=True).stdout
VERSION = re.search(r"\(Open ?(?:MPI|RTE)\) (\d+)", LAUNCHER)
pytestmark = pytest.mark.skipif(not VERSION, reason="these settings are Open MPI's")


def known(settings):
    """From version 5 on, a lone process has no daemon to do without."""
    return {name: value for name, value in settings.items() if name == "pml" or int(VERSION[1]) < 5}


@pytest.fixture
def plain(tmp_path):
    """The environment of a user who has never heard of Open MPI's settings."""
    chosen = re.compile("OMPI_MCA_(pml|btl|ess|orte_tmpdir)")
    (tmp_path / "scratch").mkdir()
    return {**{name: value for name, value in os.environ.items() if not chosen.match(name)},
            "HOME": str(tmp_path), "TMPDIR": str(tmp_path / "scratch")}


def settings_in(environment, ranks=1):
    """Those of the quick settings that Open MPI says it took from the environment."""
    report = morphogen("--version", ranks=ranks,
                       env={**environment, "OMPI_MCA_mpi_show_mca_params": "enviro"}).stderr
    found = dict(re.findall(r"\] (\w+)=(\S*) \(environment\)", report))
    assert "mpi_show_mca_params" in found
    return {name: found[name] for name in QUICK if name in found}


def test_a_lone_process_starts_quickly_and_leaves_nothing(plain, tmp_path):
    assert settings_in(plain) == known(QUICK)
    assert list((tmp_path / "scratch").iterdir()) == []


def test_a_launched_job_is_left_alone(plain):
    assert settings_in(plain, ranks=2) == {}


@pytest.mark.parametrize("name, value, expected", [
    ("pml", "^cm,ucx", {**QUICK, "pml": "^cm,ucx"}),
    ("btl", "self", {"ess_singleton_isolated": "true"}),
    ("ess_singleton_isolated", "0", {**QUICK, "ess_singleton_isolated": "false"})])
def test_the_users_own_setting_stands(plain, name, value, expected):
    assert settings_in({**plain, f"OMPI_MCA_{name}": value}) == known(expected)


def test_the_users_own_file_stands(plain, tmp_path):
    (tmp_path / ".openmpi").mkdir()
    (tmp_path / ".openmpi" / "mca-params.conf").write_text("pml = ^cm,ucx\n")
    assert settings_in(plain) == {}


def test_lone_processes_do_not_disturb_each_other(plain, tmp_path):
    runs = [start("run", INPUTS / "ulam/fig6.toml", "--set", "output.every=1",
                  "--out", tmp_path / str(number), env=plain) for number in range(6)]
    assert [finish(run).stderr for run in runs] == [""] * 6
