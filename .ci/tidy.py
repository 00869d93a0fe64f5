"""Runs clang-tidy on the given sources, several to a translation unit.

Nearly all its time goes into the libraries' headers, so reading those once for a batch of files
is several times faster. A batch that does not pass is run again file by file, and only that
verdict counts.
"""

from __future__ import annotations

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

BUILD = Path("build").resolve()
LARGEST_BATCH = 14
# A name that a file defines outside any class or function.
DEFINITION = re.compile(
    r"^(?:(?:struct|class|enum class|using) (\w+)|(?!TEST|namespace)\w[^(=;{\n]*[ &*](\w+) ?[(={])",
    re.MULTILINE)


@dataclass
class Batch:
    flags: list[str]
    folder: Path
    sources: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def compile_flags() -> dict[Path, list[str]]:
    flags = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = words[1:words.index("-o")]
    return flags


def make_batches(sources: list[Path]) -> list[Batch]:
    flags = compile_flags()
    batches: list[Batch] = []
    for source in sources:
        if source not in flags:
            sys.exit(f"{source} is not in the build; configure with: cmake --preset ci")
        text = source.read_text()
        names = {kind or other for kind, other in DEFINITION.findall(text)}
        folder = source.parent
        if "foreach_target.h" in text:  # Highway includes such a file again for each processor
            folder = source
        for batch in batches:
            if ((batch.flags, batch.folder) == (flags[source], folder) and not batch.names & names
                    and len(batch.sources) < LARGEST_BATCH):
                break
        else:
            batches.append(batch := Batch(flags[source], folder))
        batch.sources.append(source)
        batch.names |= names
    return sorted(batches, key=lambda batch: -len(batch.sources))


def findings(source: Path, flags: list[str]) -> str:
    result = subprocess.run(
        ["clang-tidy", "--quiet", "--warnings-as-errors=*", source, "--", *flags,
         "-Wno-unknown-warning-option"], capture_output=True, text=True)
    return "" if result.returncode == 0 else result.stdout + result.stderr


def check(batch: Batch) -> str:
    if len(batch.sources) > 1:
        with tempfile.NamedTemporaryFile("w", suffix=".cpp", dir=BUILD) as unit:
            unit.writelines(f'#include "{source}"  // NOLINT\n' for source in batch.sources)
            unit.flush()
            found = findings(Path(unit.name), batch.flags)
        if not found:
            return ""
        cause = next((line for line in found.splitlines() if line.startswith("/")), "")
        print(f"Checking file by file, after: {cause}", flush=True)
    return "".join(findings(source, batch.flags) for source in batch.sources)


def main() -> int:
    batches = make_batches([Path(name).resolve() for name in sys.argv[1:]])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        report = "".join(pool.map(check, batches))
    print(report, end="")
    return 1 if report else 0


if __name__ == "__main__":
    sys.exit(main())
