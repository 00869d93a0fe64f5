"""Input that is too deep, too long or too large for the memory is refused before any work."""

import resource

import pytest

from harness import INPUTS, error_of, morphogen, privately, sets, solve, write_input

SPOTS = INPUTS / "zebra" / "spots.toml"
DEEP = "a." * 40_000 + "a"
GIGABYTE = 10**9


@pytest.mark.parametrize("text, phrase", [
    (f"{DEEP} = 1", "nested more than 32 deep"),
    (f"[{DEEP}]", "nested more than 32 deep"),
    (f"[[{DEEP}]]", "nested more than 32 deep"),
    ("a = " + "{a = " * 40_000, "nested more than 32 deep"),
    ("a = " + "[" * 40_000, "nested more than 32 deep"),
    ("[[boundary]]\n" * 100_000, "the limit is 10000"),
    ("[kinetics]\n" + "".join(f"k{n} = 1\n" for n in range(100_000)), "the limit is 10000"),
    ("[species.u]\nrate = '" + "u+" * 60_000 + "u'", "the limit is 100000"),
    ("[mesh]\nshape = '" + "x" * 1_000_000 + "'", "must be one of"),
    ("x" * 1_000_000 + " = 1", "unknown key"),
], ids=range(10))
def test_the_message_is_short_and_names_the_limit(text, phrase, tmp_path):
    message = error_of("check", write_input(tmp_path, text))
    assert "in.toml" in message and phrase in message and len(message) < 2000


def test_a_deep_key_on_the_command_line():
    assert "more than 32 deep" in error_of("check", SPOTS, *sets(f"{DEEP}=1"))
    assert "steps" in error_of("check", SPOTS, *sets(f"steps={{{DEEP}=1}}"))


def test_the_longest_expression_runs(tmp_path):
    rate = "(" + "+".join(["u"] * 30_000) + ")/30000"
    result = solve(tmp_path, f"[species.u]\nrate = '-{rate}'\ninitial = 1\n[time]\nend = 1\n",
                   "mesh.cells=4")
    assert result.summary["observables"]["mean_u"] == pytest.approx(0.36788, rel=1e-3)


TOO_LARGE = [
    (["run", SPOTS, *sets("lattice.size=[100000, 100000]")], "lattice.size: too large"),
    (["run", INPUTS / "ligament" / "fig11.toml", *sets("mesh.cells=6000")],
     "mesh.cells: too large"),
    (["run", INPUTS / "micrasterias" / "tube_3d.toml",
      *sets("mesh.longest_edge=0.1", "mesh.max_nodes=1e8")], "mesh.longest_edge: too small"),
    (["ensemble", SPOTS, *sets("ensemble.samples=1e8",
                               "ensemble.vary=[{key='inhibitor.weight', from=-1, to=0}]")],
     "ensemble.samples (100000000 members): too large"),
    (["evolve", INPUTS / "zebra" / "sga.toml",
      *sets("evolve.population=1e6", "evolve.replicates=1e4")], "evolve.population"),
]


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
@pytest.mark.parametrize("words, phrase", TOO_LARGE)
def test_a_ulimit_is_respected(words, phrase, kind, tmp_path):
    message = error_of(*words, "--out", tmp_path / "out",
                       preexec_fn=lambda: resource.setrlimit(kind, (2 * GIGABYTE, 2 * GIGABYTE)))
    assert phrase in message and "GB" in message
    assert not (tmp_path / "out").exists()


def in_a_job_with(limit):
    """A launcher under which the control groups' files say that a job may use this much."""
    top = "/sys/fs/cgroup"
    return privately("--mount", f"mount -t tmpfs none {top} && mkdir {top}/memory && "
                                f"echo {limit} | tee {top}/memory.max "
                                f">{top}/memory/memory.limit_in_bytes")


@pytest.mark.parametrize("words, phrase", TOO_LARGE)
def test_a_jobs_limit_is_respected(words, phrase, tmp_path):
    message = error_of(*words, "--out", tmp_path, wrapper=in_a_job_with(2 * GIGABYTE))
    assert phrase in message and "this job may use 2 GB" in message


def test_members_that_run_side_by_side_must_fit_together(tmp_path):
    words = ["ensemble", SPOTS, "--out", tmp_path, *sets("lattice.size=[16000, 16000]", "steps=0")]
    job = in_a_job_with(GIGABYTE // 2)
    assert "lattice.size: too large" in error_of(*words, ranks=3, wrapper=job)
    morphogen(*words, "--ranks-per-member", 3, ranks=3, wrapper=job)
