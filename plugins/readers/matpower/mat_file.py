"""A case from a binary `.mat` file."""

import warnings
from pathlib import Path

import numpy as np

from evcs_core import InputError

from ..matlab.values import Struct, Unknown, Value, matrix
from .case import Case, find_case

_REMEDY = "In MATLAB or Octave, load it and save it again: save('case.mat', 'mpc', '-v7')."


def read_mat_file(path: Path) -> Case:
    from scipy.io import loadmat

    with path.open("rb") as file:
        if file.read(10) == b"MATLAB 7.3":
            raise InputError("MAT-files of version 7.3 (HDF5) cannot be read.", path.name, _REMEDY)
        file.seek(0)
        try:
            with warnings.catch_warnings(action="ignore"):
                saved = loadmat(file)
        except Exception as error:  # SciPy has no error of its own for most kinds of damage
            cause = "this is no MAT-file of version 4 to 7, or it is damaged."
            raise InputError(cause, path.name, _REMEDY) from error
    return find_case(Struct({key: _value(value, top=True) for key, value in saved.items()}), path.name)


def _value(saved: object, top: bool = False) -> Value:
    if isinstance(saved, np.ndarray):
        if saved.dtype.names and saved.size == 1 and top:
            return Struct({name: _value(saved[name].item()) for name in saved.dtype.names})
        if saved.dtype.kind in "biuf" and saved.ndim == 2:
            return matrix(saved.astype(np.float64))
    return Unknown("is neither one struct nor a full matrix of real numbers", line=0)
