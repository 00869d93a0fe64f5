"""Runs morphogen, and reads and plots its output."""

from .commands import fit, simulate, sweep
from .convergence import Convergence
from .farm import Ensemble, Evolution
from .folder import Folder, OutputError
from .frame import Frame
from .history import History
from .messages import InputError, ProgramError, ProgramWarning, RunError
from .opening import open_folder
from .run import Run
from .turing import Turing

__all__ = ["Convergence", "Ensemble", "Evolution", "Folder", "Frame", "History", "InputError",
           "OutputError", "ProgramError", "ProgramWarning", "Run", "RunError", "Turing", "fit",
           "open_folder", "simulate", "sweep"]
