"""What simulate, sweep and fit share: the input as a file, the output folder and the options."""

from __future__ import annotations

import contextlib
import hashlib
import itertools
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union

from .messages import InputError, ProgramError, warn
from .program import STOPPED, execute
from .toml_text import toml_document, toml_value
from .whole_file import write_whole

FilePath = Union[str, "os.PathLike[str]"]
Input = Union[FilePath, Mapping[str, Any]]


@dataclass(frozen=True)
class Options:
    """As on the command line. Without `out`, each call gets a new folder in output/."""

    set: Mapping[str, Any] | None = None
    out: FilePath | None = None
    ranks: int = 1
    seed: int | None = None
    resume: bool = False
    overwrite: bool = False
    walltime: str | None = None
    stop_after: int | None = None
    ranks_per_member: int | None = None
    quiet: bool = False

    def words(self) -> list[str]:
        values = {"seed": self.seed, "walltime": self.walltime, "stop-after": self.stop_after,
                  "ranks-per-member": self.ranks_per_member}
        flags = {"resume": self.resume, "overwrite": self.overwrite}
        return [*_assignments(self.set or {}),
                *(f"--{name}={value}" for name, value in values.items() if value is not None),
                *(f"--{name}" for name, is_on in flags.items() if is_on)]


def _assignments(changes: Mapping[str, Any], table: str = "") -> Iterator[str]:
    """A dict changes the keys that it names, and leaves the rest of its table alone."""
    for key, value in changes.items():
        if isinstance(value, Mapping):
            yield from _assignments(value, f"{table}{key}.")
        else:
            yield f"--set={table}{key}={toml_value(value, table + key)}"


def _new_folder(name: str) -> Path:
    """Making the folder claims it, even against a call that starts at the same moment."""
    Path("output").mkdir(exist_ok=True)
    for count in itertools.count(1):
        folder = Path("output") / (name if count == 1 else f"{name}-{count}")
        with contextlib.suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


@contextlib.contextmanager
def _output_folder(input: Input, options: Options) -> Iterator[Path]:
    if options.out is not None:
        yield Path(options.out).expanduser()
        return
    if options.resume or options.overwrite:
        raise InputError("resume and overwrite need `out`, to say which folder is meant")
    folder = _new_folder("model" if isinstance(input, Mapping) else Path(input).stem)
    try:
        yield folder
    finally:
        with contextlib.suppress(OSError):
            folder.rmdir()  # succeeds only if nothing was written


@contextlib.contextmanager
def _input_file(input: Input) -> Iterator[str]:
    if not isinstance(input, Mapping):
        path = str(Path(input).expanduser())
        yield f"./{path}" if path.startswith("-") else path
        return
    # Paths count from the input's folder, and those in a dict should from the working one.
    folder = "." if os.access(".", os.W_OK) else None
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=folder, prefix=".morphogen-",
                                     suffix=".toml") as file:
        file.write(toml_document(input))
        file.flush()
        yield file.name


@contextlib.contextmanager
def _stored_data(text: str | None, folder: Path) -> Iterator[list[str]]:
    """Kept with the results, so that the fit can be resumed and repeated. It is named after its
    content, so that it never replaces the data of an earlier fit."""
    if text is None:
        yield []
        return
    path = folder / f"data-{hashlib.sha256(text.encode()).hexdigest()[:8]}.csv"
    is_new = not path.exists()
    write_whole(path, text)
    try:
        yield list(_assignments({"evolve.data": path}))
    except InputError:
        if is_new:
            path.unlink()
        raise


def launch(command: str, input: Input, options: Options, keys: Mapping[str, Any],
           data: str | None = None) -> Path:
    """Runs a command, with those of `keys` that are not None, and returns its output folder."""
    given = {key: value for key, value in keys.items() if value is not None}
    words = [*_assignments(given), *options.words()]
    with _input_file(input) as file, _output_folder(input, options) as folder:
        how_to_go_on = f"To go on, call again with out={str(folder)!r}, resume=True."
        try:
            with _stored_data(data, folder) as data_words:
                code = execute([command, file, f"--out={folder}", *data_words, *words],
                               options.ranks, options.quiet,
                               temporary_input=file if isinstance(input, Mapping) else None)
        except ProgramError as error:
            error.folder = folder.absolute() if (folder / "summary.json").exists() else None
            raise
        except KeyboardInterrupt:
            print(f"Interrupted. {how_to_go_on}", file=sys.stderr)
            raise
    if code == STOPPED:
        warn(f"stopped before the end. {how_to_go_on}")
    return folder.absolute()
