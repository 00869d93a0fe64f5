"""Starts the real programs, on real ranks, under a timeout."""

import os
import subprocess
import time
from pathlib import Path

import pytest

import morphogen as package

SOURCE = Path(__file__).resolve().parents[2]
INPUTS = SOURCE / "inputs"
BIN = Path(os.environ.get("MORPHOGEN_BIN", SOURCE / "build" / "bin"))
TIMEOUT = 240

# As CTest sets them, for running pytest by hand. How a lone process starts is left to the program,
# which gives each its own scratch folder, so that simultaneous tests do not clash.
for _name, _value in {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
}.items():
    os.environ.setdefault(_name, _value)
# mpirun otherwise waits two seconds after every non-zero exit.
os.environ.setdefault("OMPI_MCA_odls_base_sigkill_timeout", "0")


def command_line(*arguments, ranks=1, program="morphogen"):
    launcher = [os.environ.get("MORPHOGEN_MPIEXEC", "mpirun"), "-n", ranks] if ranks > 1 else []
    return [str(word) for word in (*launcher, BIN / program, *arguments)]


def start(*arguments, ranks=1, program="morphogen", wrapper=(), **options):
    return subprocess.Popen(
        [*wrapper, *command_line(*arguments, ranks=ranks, program=program)], text=True,
        errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        **options)


def privately(namespace, preparation, afterwards=None):
    """A wrapper that gives a command mounts ("--mount") or a network ("--net") of its own."""
    unshare = ["unshare", namespace, *(["--map-root-user"] if os.geteuid() != 0 else [])]
    if subprocess.run([*unshare, "sh", "-c", preparation], capture_output=True).returncode != 0:
        pytest.skip(f"this system does not allow unshare {namespace}")
    command = f'{{ "$@"; status=$?; {afterwards}; exit $status; }}' if afterwards else 'exec "$@"'
    return [*unshare, "sh", "-c", f"{preparation} && {command}", "sh"]


def finish(process, expect=0):
    """Waits for a process from `start`, and checks its exit code unless `expect` is None."""
    try:
        output, errors = process.communicate(timeout=TIMEOUT)
    except subprocess.TimeoutExpired:
        process.terminate()  # so that mpirun takes its ranks along
        time.sleep(3)
        process.kill()
        raise
    assert expect is None or process.returncode == expect, output + errors
    return subprocess.CompletedProcess(process.args, process.returncode, output, errors)


def morphogen(*arguments, expect=0, **options):
    return finish(start(*arguments, **options), expect)


def sets(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


def run(input_file, folder, *arguments, **options):
    """Runs an input, given as a path or by its name under inputs/, and opens the result."""
    morphogen("run", INPUTS / input_file, "--out", folder, *arguments, **options)
    return package.Run(folder)


def error_of(*arguments, expect=2, **options):
    """The message of a command that must fail with exactly one."""
    result = morphogen(*arguments, expect=expect, **options)
    messages = [line for line in result.stderr.splitlines() if line.startswith("morphogen: error")]
    assert len(messages) == 1, result.stderr
    return messages[0]


def plot(folder, *arguments):
    """Draws with morphogen-plot, in this process, and checks that the picture is not blank."""
    from matplotlib.image import imread
    from morphogen.cli import main

    picture = Path(folder) / "test-figure.png"
    assert main([str(folder), "-o", str(picture), "--dpi", "50", *map(str, arguments)]) == 0
    assert imread(picture)[..., :3].std() > 0.05
    return picture


def wait_until(condition, process):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.005)


def write_input(folder, text):
    """An input for reaction_diffusion."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    path = Path(folder) / "in.toml"
    path.write_text('model = "reaction_diffusion"\n' + text)
    return path


def solve(folder, text, *changes, **options):
    """Runs such an input."""
    return run(write_input(folder, text), Path(folder) / "out", "--overwrite", *sets(*changes),
               **options)
