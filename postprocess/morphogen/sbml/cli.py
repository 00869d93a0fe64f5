"""The morphogen-import command."""

from __future__ import annotations

import argparse
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

from ..messages import InputError, RunError
from ..program import execute
from ..whole_file import write_whole
from .refusal import Refusal

NEEDS_LIBSBML = ("this needs libSBML for Python. Install Debian's python3-sbml5, or run "
                 "`pip install python-libsbml`")
# libSBML nests a long sum as deeply as it has terms.
DEEPEST_RECURSION = 5000


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="morphogen-import", description="Turns an SBML model into an input for morphogen.",
        epilog="Exit codes: 0 written, 1 failed, 2 refused, with the reason.")
    parser.add_argument("model", type=Path, metavar="SBML_FILE")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="the input to write (default: NAME.toml here, for NAME.xml)")
    parser.add_argument("--overwrite", action="store_true", help="replace that file if it exists")
    return parser


def _warn(message: str) -> None:
    print(f"morphogen-import: warning: {message}", file=sys.stderr)


def _require_runnable(text: str, species_count: int) -> None:
    """The program knows its own limits, and whether the rates have values at the start."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a run will give them
        trial = Path(folder) / "input.toml"
        trial.write_text(text, encoding="utf-8")
        try:
            execute(["check", str(trial)], quiet=True, temporary_input=str(trial))
        except InputError as error:
            cause = str(error).removeprefix("input: ")
            raise Refusal(f"morphogen cannot run this model of {species_count} species: {cause}")
        except RunError as error:
            _warn(f"the input could not be checked: {error}")


def _translated(model: Path) -> str:
    # These need libSBML, without which the rest of the package works.
    from .equations import Equations
    from .network import Network
    from .reading import read_document
    from .writing import input_text

    document = read_document(model)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), DEEPEST_RECURSION))
    try:
        equations = Equations(Network(document.getModel()))
    except RecursionError:
        raise Refusal("its formulas are nested too deeply") from None
    text = input_text(equations, model.name)
    _require_runnable(text, len(equations.species))
    for sbml_id, name in equations.names.changed.items():
        if sbml_id in equations.network.species:
            _warn(f"the species '{sbml_id}' is called '{name}', since its id cannot be a name here")
    return text


def _import(model: Path, output: Path, overwrite: bool) -> None:
    text = _translated(model)
    if output.exists():
        if not output.is_file() or output.samefile(model):
            raise Refusal(f"cannot write the input to {output}; name another file with -o")
        if not overwrite and output.read_bytes() != text.encode():
            raise Refusal(f"{output} exists; name another file with -o, or add --overwrite")
    write_whole(output, text)
    print(output)


def main(words: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(words)
    output = arguments.output or Path(f"{arguments.model.stem}.toml")
    try:
        _import(arguments.model, output, arguments.overwrite)
        return 0
    except Refusal as refusal:
        message, code = f"{arguments.model}: {refusal}", 2
    except OSError as error:
        message, code = f"cannot write {output}: {error.strerror}", 1
    except ModuleNotFoundError as error:
        if error.name != "libsbml":
            raise
        message, code = NEEDS_LIBSBML, 1
    print(f"morphogen-import: error: {message}", file=sys.stderr)
    return code
