"""Passes on what the program prints, to a terminal, a notebook or a log."""

from __future__ import annotations

import codecs
import re
import sys

ERASE_REST_OF_LINE = "\033[K"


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
        text = (self._unfinished + self._decoder.decode(printed)).replace("\r\n", "\n")
        *pieces, self._unfinished = re.split(f"(\n|{re.escape(ERASE_REST_OF_LINE)})", text)
        for line, ending in zip(pieces[::2], pieces[1::2]):
            if ending == "\n":
                print(line, flush=True)
            else:
                self._redraw(line.lstrip("\r"))

    def _redraw(self, bar: str) -> None:
        print(f"\r{bar:<{self._bar_width}}", end="" if bar else "\r", flush=True)
        self._bar_width = len(bar)
