"""What watching costs: Fig. 11 on one rank, with each pipeline at every tenth step."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path
from typing import Any

import common

EVERY = 10
REPEATS = 3
PIPELINES = common.ROOT / "postprocess" / "catalyst"
Watched = tuple[common.Measured, dict[str, Any]]


def watch_once(pipeline: str | None, *options: object) -> Watched:
    watching = ("--catalyst", PIPELINES / pipeline) if pipeline else ()
    with tempfile.TemporaryDirectory() as folder:
        cost = common.measure(
            "xvfb-run", "-a", "-s", "-screen 0 1280x1024x24 -noreset",
            common.BIN / "morphogen", "run",
            common.INPUTS / "ligament" / "fig11.toml", "--out", folder, "--quiet",
            "--set", f"catalyst.every={EVERY}", *watching, *options, allowed_exits=(0, 75))
        return cost, json.loads((Path(folder) / "summary.json").read_text())


def watch(pipeline: str | None, *options: object) -> Watched:
    """The quickest of several, since the first also reads ParaView's libraries from the disk."""
    runs = [watch_once(pipeline, *options) for _ in range(REPEATS)]
    return min(runs, key=lambda run: float(run[1]["timings"]["total"]))


def main() -> None:
    common.print_heading("Catalyst")
    if not (common.BIN.parent / "lib" / "morphogen" / "libmorphogen_catalyst.so").exists():
        print("  not measured: it needs `./quickstart install paraview`")
        return
    cost, plain = watch(None)
    common.print_figure("without Catalyst", plain["timings"]["total"], "s")
    common.print_figure("without Catalyst: memory", cost.peak_bytes / 1e6, "MB")
    for pipeline in ("extracts.py", "images.py"):
        start = watch(pipeline, "--stop-after", 1)[1]["timings"]["catalyst"]
        cost, summary = watch(pipeline)
        timings = summary["timings"]
        frames = -(-summary["steps"] // EVERY)
        common.print_figure(f"{pipeline}: start and first frame", start, "s")
        common.print_figure(f"{pipeline}: each further frame",
                            1000 * (timings["catalyst"] - start) / frames, "ms")
        common.print_figure(f"{pipeline}: memory", cost.peak_bytes / 1e6, "MB")
        common.print_figure(f"{pipeline}: whole run against none",
                            timings["total"] / plain["timings"]["total"], "x")


if __name__ == "__main__":
    main()
