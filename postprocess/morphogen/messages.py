"""Turns the program's errors and warnings into Python's."""

from __future__ import annotations

import os
import re
import sys
import warnings
from pathlib import Path
from typing import IO

BAD_INPUT = 2
ERROR, WARNING = "morphogen: error: ", "morphogen: warning: "


class ProgramError(Exception):
    """The program did not finish. The text is its own message."""

    exit_code: int | None = None
    folder: Path | None = None  # holds what was written until then


class InputError(ProgramError):
    """The input or an option was refused."""


class RunError(ProgramError):
    """The run failed, or the program could not be started."""


class ProgramWarning(UserWarning):
    """A warning that the program printed."""


def warn(message: str) -> None:
    """Points at the user's own line, and is shown for every run, not only for the first."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    warnings.warn_explicit(message, ProgramWarning, frame.f_code.co_filename, frame.f_lineno)


class Messages:
    """Follows the file that takes the program's standard error."""

    def __init__(self, file: IO[bytes], temporary_input: str | None) -> None:
        self.file = file
        self._temporary_input = temporary_input
        self._bytes_read = 0
        self._not_warnings: list[str] = []

    def pass_warnings_on(self) -> None:
        unread = os.fstat(self.file.fileno()).st_size - self._bytes_read
        *lines, _unfinished = os.pread(self.file.fileno(), unread, self._bytes_read).split(b"\n")
        for raw_line in lines:
            self._bytes_read += len(raw_line) + 1
            line = raw_line.decode(errors="replace")
            if self._temporary_input:  # whose name and line numbers would mean nothing to the user
                line = re.sub(rf"{re.escape(self._temporary_input)}(:\d+)?", "input", line)
            if line.startswith(WARNING):
                warn(line.removeprefix(WARNING))
            else:
                self._not_warnings.append(line)

    def error(self, code: int) -> ProgramError:
        printed = "\n".join(self._not_warnings)
        _, has_error, message = printed.partition(ERROR)
        error: ProgramError
        if has_error:
            # mpirun adds a report of its own, between rules of dashes.
            message = message.split("\n" + "-" * 20)[0].strip()
            error = InputError(message) if code == BAD_INPUT else RunError(message)
        else:
            ending = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
            error = RunError(f"the program {ending}\n{printed}".strip())
        error.exit_code = code
        return error
