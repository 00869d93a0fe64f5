"""Finds the program, starts it, and stops it cleanly on an interrupt."""

from __future__ import annotations

import ctypes
import os
import select
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from .messages import InputError, Messages, RunError
from .progress import Display, can_redraw_a_line

STOPPED = 75


def find_program() -> str:
    """The copy that belongs to this package comes before the one on the PATH."""
    if named := os.environ.get("MORPHOGEN"):
        if found := shutil.which(named):
            return found
        raise RunError(f"the environment variable MORPHOGEN is '{named}', which is not a program")
    above_package = Path(__file__).resolve().parents[1] / ".."
    in_checkout, when_installed = above_package / "build/bin", above_package / "../../bin"
    is_installed = above_package.resolve().parts[-2:] == ("share", "morphogen")
    own = (when_installed if is_installed else in_checkout).resolve() / "morphogen"
    if found := shutil.which(str(own)) or shutil.which("morphogen"):
        return found
    raise RunError("cannot find the program morphogen. Build it with `./quickstart build`, and put "
                   "it on the PATH or give its path in the environment variable MORPHOGEN")


def _launcher(ranks: int) -> list[str]:
    if ranks < 1 or ranks != int(ranks):
        raise InputError(f"ranks = {ranks}: must be a whole number, at least 1")
    if ranks == 1:
        return []
    return [*shlex.split(os.environ.get("MORPHOGEN_LAUNCHER") or "mpirun"), "-n", str(int(ranks))]


def _ending_with_python() -> Callable[[], object] | None:
    """Asks Linux to end the program if Python is killed, as when a notebook is restarted."""
    if sys.platform != "linux":
        return None
    set_parent_death_signal = 1
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(set_parent_death_signal, int(signal.SIGTERM))


class _Job:
    """The running program. It has a session of its own, so that Ctrl-C reaches only Python: mpirun
    would answer it by killing the ranks before they have written a checkpoint."""

    def __init__(self, command: list[str], messages: Messages, quiet: bool) -> None:
        self._messages = messages
        self._display = None if quiet else Display()
        self._has_started = False
        # The program draws its bar only on a terminal, so we give it one.
        self._output, its_end = os.openpty() if not quiet and can_redraw_a_line() else os.pipe()
        try:
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=its_end, stderr=messages.file,
                start_new_session=True, preexec_fn=_ending_with_python())
        except OSError as error:
            os.close(self._output)
            raise RunError(f"cannot start {command[0]}: {error.strerror}") from None
        finally:
            os.close(its_end)

    def _pass_output_on(self) -> bool:
        """Waits a moment for output, and returns whether more may come."""
        if not select.select([self._output], [], [], 0.2)[0]:
            return self.process.poll() is None
        try:
            printed = os.read(self._output, 65536)
        except OSError:  # how a terminal says that the other end is closed
            return False
        self._has_started = True
        if self._display:
            self._display.show(printed)
        return bool(printed)

    def follow(self) -> int:
        while self._pass_output_on():
            self._messages.pass_warnings_on()
        self.process.wait()
        self._messages.pass_warnings_on()
        return self.process.returncode

    def stop_cleanly(self) -> None:
        # Until the ranks are up, the signal would be lost or would kill mpirun.
        while not self._has_started and self._pass_output_on():
            pass
        self.process.send_signal(signal.SIGUSR1)
        self.follow()

    def close(self) -> None:
        try:
            self.process.terminate()  # mpirun then takes its ranks along
            self.process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            pass
        finally:
            self.process.kill()
            self.process.wait()
            os.close(self._output)


def execute(arguments: Sequence[str], ranks: int = 1, quiet: bool = False,
            temporary_input: str | None = None) -> int:
    """Returns 0 or STOPPED. An interrupt is raised again once the program has stopped cleanly,
    and a second one ends it without waiting for a checkpoint."""
    with tempfile.TemporaryFile() as log:
        messages = Messages(log, temporary_input)
        job = _Job([*_launcher(ranks), find_program(), *arguments], messages, quiet)
        try:
            code = job.follow()
        except KeyboardInterrupt:
            job.stop_cleanly()
            raise
        finally:
            job.close()
    if code not in (0, STOPPED):
        raise messages.error(code)
    return code
