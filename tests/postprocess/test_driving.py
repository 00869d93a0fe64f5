"""simulate, sweep and fit, and the notebook that uses them."""

import json
import math
import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas
import pytest
from harness import BIN, INPUTS, SOURCE, TIMEOUT, finish, wait_until

import morphogen
from morphogen.folder import tomllib
from morphogen.toml_text import toml_document

DECAY = {"model": "reaction_diffusion", "mesh": {"cells": 4}, "kinetics": {"k": 0.5},
         "species": {"u": {"rate": "-k*u", "initial": 1}}, "time": {"end": 2, "tolerance": 1e-6}}
ENDLESS = {**DECAY, "time": {"end": 1e5, "max_step": 1e-3}, "output": {"series_every": 0}}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MORPHOGEN", str(BIN / "morphogen"))
    monkeypatch.setenv("MORPHOGEN_LAUNCHER", os.environ.get("MORPHOGEN_MPIEXEC", "mpirun"))
    monkeypatch.setenv("PYTHONPATH", str(SOURCE / "postprocess"))


def test_each_call_gets_a_new_folder_and_a_named_one_is_protected(capsys):
    first = morphogen.simulate(DECAY)
    assert "output/model" in capsys.readouterr().out
    second = morphogen.simulate(DECAY, set={"kinetics.k": np.float32(2)}, ranks=2, quiet=True)
    assert capsys.readouterr().out == ""
    assert second.summary["ranks"] == 2
    assert second.observables["mean_u"] == pytest.approx(math.exp(-4), rel=1e-4)
    with pytest.raises(morphogen.InputError, match="overwrite"):
        morphogen.simulate(DECAY, out=first.path)
    assert morphogen.Run(first.path).series["mean_u"][-1] == pytest.approx(math.exp(-1), rel=1e-4)
    assert os.listdir() == ["output"] and sorted(os.listdir("output")) == ["model", "model-2"]


def test_a_dict_keeps_its_order_and_its_paths_count_from_the_working_folder():
    table = Path('it\'s "µ" #1.csv')
    table.write_text("x,I\n-1,3\n1,3\n")
    species = {"w": {"rate": 0, "initial": "I"}, "a": {"rate": "-k*a", "initial": np.int64(1)}}
    run = morphogen.simulate({**DECAY, "species": species, "data": {"I": {"file": table}}},
                             set={"species": {"a": {"initial": "2*I"}}}, out="-far/away")
    assert list(run.input["species"]) == ["w", "a"]
    assert run.observables["mean_a"] == pytest.approx(6 * math.exp(-1), rel=1e-4)


def test_any_text_and_number_survives_being_written():
    table = {"a.b": 'q"\\\n\t\x7f\0🦓', "α": [1e-7, math.inf, True, {"x y": []}], "in": {"n": {}}}
    assert tomllib.loads(toml_document(table)) == table
    with pytest.raises(TypeError, match="kinetics.k: None"):
        morphogen.simulate({"kinetics": {"k": None}})


def test_a_file_can_be_stopped_and_resumed():
    options = {"set": {"lattice.size": np.array([20, 30])}, "seed": 5}
    whole = morphogen.simulate(INPUTS / "zebra/spots.toml", **options)
    assert whole.frames[-1].fields["state"].shape == (30, 20)
    with pytest.warns(morphogen.ProgramWarning, match="resume=True"):
        part = morphogen.simulate(INPUTS / "zebra/spots.toml", stop_after=1, **options)
    assert part.status == "stopped"
    rest = morphogen.simulate(INPUTS / "zebra/spots.toml", out=part.path, resume=True, **options)
    pandas.testing.assert_frame_equal(rest.to_pandas(), whole.to_pandas())


@pytest.mark.parametrize("ranks", [1, 2])
def test_bad_input_raises_the_programs_message_alone(ranks):
    with pytest.raises(morphogen.InputError, match="^input: mesh.cels.*mesh.cells.*$") as bad:
        morphogen.simulate({**DECAY, "mesh": {"cels": 4}}, ranks=ranks)
    assert ".toml" not in str(bad.value) and bad.value.exit_code == 2
    assert os.listdir("output") == []


def test_failures_and_warnings(monkeypatch):
    with pytest.raises(morphogen.RunError, match="without bound") as failed:
        morphogen.simulate(DECAY, set={"species.u.rate": "4*k*u^2"})
    assert morphogen.Run(failed.value.folder).status == "failed"
    with pytest.warns(morphogen.ProgramWarning, match="'K'") as caught:
        morphogen.simulate(DECAY, set={"species.u.rate": "-K*u"})
    assert caught[0].filename == __file__
    monkeypatch.setenv("MORPHOGEN", "absent")
    with pytest.raises(morphogen.RunError, match="MORPHOGEN is 'absent'"):
        morphogen.simulate(DECAY)


def test_a_sweep_crosses_lists_and_ranges():
    sweep = morphogen.sweep(DECAY, replicates=2, vary={
        "kinetics.k": np.array([0.5, 1]), "species.u.initial": {"from": 1, "to": 3, "count": 3}})
    members = sweep.to_pandas()
    assert len(members) == 12 and "mean_u_sd" in sweep.to_pandas("series")
    exact = members["species.u.initial"] * np.exp(-2 * members["kinetics.k"])
    np.testing.assert_allclose(members["mean_u"], exact, rtol=1e-4)
    with pytest.raises(morphogen.OutputError, match="no table 'status'; it has members"):
        sweep.to_pandas("status")


def test_a_sobol_design_finds_the_key_that_matters():
    sweep = morphogen.sweep(DECAY, {"kinetics.k": (0.1, 1), "species.u.diffusion": (1, 2)},
                            design="sobol", samples=32)
    total = sweep.to_pandas("sensitivity").query("observable == 'mean_u'").set_index("key")["total"]
    assert total["kinetics.k"] > 0.5 and total["species.u.diffusion"] < 0.01


def test_a_fit_takes_its_data_in_any_form_and_keeps_it():
    times = np.array([0.5, 1, 1.5, 2])
    columns = {"time": times, "mean_u": [*np.exp(-1.3 * times[:3]), None]}
    frame = pandas.DataFrame(columns).set_index("time")
    frame.to_csv("measured.csv")
    search = {"genes": {"kinetics.k": (0.1, 5, "log")}, "method": "cma_es", "population": 6,
              "generations": 20}
    fits = [morphogen.fit(DECAY, data, **search) for data in (columns, frame, "measured.csv")]
    assert len({each.winner["kinetics.k"] for each in fits}) == 1
    assert fits[0].winner["kinetics.k"] == pytest.approx(1.3, rel=0.01)

    before = sorted(os.listdir(fits[0].path))
    with pytest.raises(morphogen.InputError, match="evolve.data"):
        morphogen.fit(DECAY, frame * 2, out=fits[0].path, resume=True, **search)
    assert sorted(os.listdir(fits[0].path)) == before
    longer = morphogen.fit(DECAY, frame, out=fits[0].path, resume=True,
                           **{**search, "generations": 21})
    assert longer.to_pandas()["generation"].max() == 21
    with pytest.raises(morphogen.InputError, match="time has 4, mean_u has 1"):
        morphogen.fit(DECAY, {"time": times, "mean_u": [1]}, **search)


def start_endless_run(ranks, stdout=subprocess.PIPE):
    script = ("import morphogen, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
              f"morphogen.simulate({ENDLESS}, out={os.path.abspath('out')!r}, ranks={ranks})")
    python = subprocess.Popen([sys.executable, "-c", script], stdout=stdout, text=True,
                              stderr=subprocess.PIPE, start_new_session=True)
    wait_until(Path("out/summary.json").exists, python)
    return python


def processes_of_this_test():
    def command_of(process):
        try:
            return (process / "cmdline").read_bytes()
        except OSError:
            return b""
    return [each for each in Path("/proc").glob("[0-9]*") if os.getcwdb() in command_of(each)]


@pytest.mark.parametrize("ranks", [1, 2])
def test_ctrl_c_leaves_a_checkpoint_and_no_process(ranks):
    python = start_endless_run(ranks)
    assert len(processes_of_this_test()) > ranks
    os.killpg(python.pid, signal.SIGINT)  # as a terminal does
    messages = finish(python, -signal.SIGINT).stderr
    assert "resume=True" in messages and "KeyboardInterrupt" in messages
    assert processes_of_this_test() == [] and os.listdir() == ["out"]
    stopped = morphogen.Run("out")
    assert stopped.status == "stopped"
    with pytest.warns(morphogen.ProgramWarning, match="stopped"):
        resumed = morphogen.simulate(ENDLESS, out="out", resume=True, stop_after=3)
    assert resumed.summary["steps"] == stopped.summary["steps"] + 3


def test_a_terminal_gets_a_bar_and_the_run_ends_with_python():
    screen, terminal = os.openpty()
    python = start_endless_run(2, terminal)
    shown = b""
    try:
        while shown.count(b"\r[") < 2:
            assert select.select([screen], [], [], TIMEOUT)[0]
            shown += os.read(screen, 1000)
    finally:
        python.kill()
        python.wait()
    assert b"\033" not in shown, "a notebook cannot move its cursor"
    deadline = time.monotonic() + TIMEOUT
    while processes_of_this_test():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_notebook_recovers_its_constant(tmp_path, monkeypatch):
    kernel = tmp_path / "kernels" / "under-test"
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "under test", "language": "python"}))
    for variable in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    notebook = nbformat.read(SOURCE / "postprocess/notebooks/fit_a_gradient.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("print(fitted_k)"))
    nbclient.NotebookClient(notebook, kernel_name="under-test", timeout=TIMEOUT).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert float(outputs[-1].text) == pytest.approx(0.25, rel=0.05)
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
