"""Reads and plots the output of morphogen."""

from .convergence import Convergence
from .farm import Ensemble, Evolution
from .folder import Folder, OutputError
from .frame import Frame
from .history import History
from .opening import open_folder
from .run import Run
from .turing import Turing

__all__ = ["Convergence", "Ensemble", "Evolution", "Folder", "Frame", "History", "OutputError",
           "Run", "Turing", "open_folder"]
