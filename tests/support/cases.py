"""What the tests of typed equations share."""

import numpy as np

from harness import run, sets, solve, write_input

# The adaptive scheme's two kinds of step, and the scheme with fixed steps.
EXPLICIT, IMPLICIT = [], ["solver.method=direct"]


def fixed_steps(length):
    return ["time.scheme=picard", f"time.step={length}"]


def final(folder, text, *changes, **options):
    """The last frame, and the observables."""
    result = solve(folder, text, *changes, **options)
    return result.frames[-1], result.summary["observables"]


def value_at(frame, name, *point):
    """At the nearest node."""
    offsets = frame.points[:, :len(point)] - point
    return frame.fields[name][np.argmin((offsets**2).sum(axis=1))]


def amplitude(frame, name, mode):
    """Of a cosine on a line with zero flux."""
    order = np.argsort(frame.points[:, 0])
    x, values = frame.points[order, 0], frame.fields[name][order]
    weighted = values * np.cos(mode * np.pi * (x - x[0]) / np.ptp(x))
    return (weighted.sum() - (weighted[0] + weighted[-1]) / 2) * 2 / (len(x) - 1)


def rate_between(folder, text, times, measure, *changes):
    """At which `measure(frame, observables)` grows."""
    first, second = (measure(*final(folder, text, f"time.end={time}", *changes)) for time in times)
    return np.log(second / first) / (times[1] - times[0])


def drift_of(result, name):
    """The largest relative change in a species' amount."""
    amounts = result.series[f"mean_{name}"] * result.series["size"]
    return np.abs(amounts / amounts[0] - 1).max()


def check_ranks_and_resume(folder, text, *changes, tolerance, stop_after=7):
    """Stopped and resumed it must repeat bit for bit, and on three ranks agree with one."""
    path, changes = write_input(folder, text), sets(*changes)
    whole = run(path, folder / "whole", *changes)
    run(path, folder / "legs", *changes, "--stop-after", stop_after, expect=75)
    resumed = run(path, folder / "legs", *changes, "--resume")
    assert (whole.path / "series.csv").read_text() == (resumed.path / "series.csv").read_text()
    run(path, folder / "spread", *changes, "--stop-after", stop_after, expect=75, ranks=2)
    spread = run(path, folder / "spread", *changes, "--resume", ranks=3)
    np.testing.assert_allclose(spread.frames[-1].points, whole.frames[-1].points, atol=tolerance)
    for name, values in whole.frames[-1].fields.items():
        np.testing.assert_array_equal(resumed.frames[-1].fields[name], values)
        np.testing.assert_allclose(spread.frames[-1].fields[name], values, atol=tolerance)
    return whole
