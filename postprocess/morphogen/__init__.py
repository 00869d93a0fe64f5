"""Reads and plots the output of morphogen."""

from .folder import Folder, OutputError
from .frame import Frame
from .opening import open_folder
from .run import Run

__all__ = ["Folder", "Frame", "OutputError", "Run", "open_folder"]
