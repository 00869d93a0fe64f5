"""Passes on what the program prints, to a terminal, a notebook or a log."""

from __future__ import annotations

import codecs
import sys

# It erases the rest of the line, and moves up to undo the newline that follows.
END_OF_BAR = "\033[K\033[A"


def can_redraw_a_line() -> bool:
    in_notebook = type(sys.stdout).__module__.startswith(("ipykernel", "google.colab"))
    return in_notebook or (sys.stdout is not None and sys.stdout.isatty())


class Display:
    """A notebook returns to the start of a line as a terminal does, but only spaces erase there."""

    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._unfinished = ""
        self._bar_width = 0

    def show(self, printed: bytes) -> None:
        *lines, self._unfinished = (self._unfinished + self._decoder.decode(printed)).split("\n")
        for line in (each.strip("\r") for each in lines):
            if line.endswith(END_OF_BAR):
                self._redraw(line.removesuffix(END_OF_BAR))
            else:
                print(line, flush=True)

    def _redraw(self, bar: str) -> None:
        print(f"\r{bar:<{self._bar_width}}", end="" if bar else "\r", flush=True)
        self._bar_width = len(bar)
