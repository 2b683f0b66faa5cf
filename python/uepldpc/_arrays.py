"""Checks and converts the arrays that users pass."""

import io
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Signed, so that 1 - 2 * bits does not wrap around.
Bits = NDArray[np.int8]


def frames_of(values: ArrayLike, size: int, what: str) -> NDArray[Any]:
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        raise ValueError(f"the {what} have masked values; fill them first")
    array = np.asarray(values)
    if array.shape[-1:] != (size,):
        raise ValueError(f"the {what} have shape {array.shape}, but the last axis must have length {size}")
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the {what} must be real numbers, not {array.dtype}")
    return array


def bits_of(values: ArrayLike, size: int, what: str) -> NDArray[Any]:
    """Returns contiguous bytes. Those that were bytes already are left for the library to check."""
    array = frames_of(values, size, what)
    if array.itemsize == 1:
        return np.ascontiguousarray(array)
    ones = array == 1
    if np.count_nonzero(ones) != np.count_nonzero(array):
        at = tuple(np.argwhere(~ones & (array != 0))[0].tolist())
        raise ValueError(f"the {what} must be 0 or 1, but the one at {at} is {array[at]}")
    return np.ascontiguousarray(ones)


def fixed_indices(values: list[int]) -> NDArray[np.intp]:
    array = np.array(values, np.intp)
    array.flags.writeable = False
    return array


def matrix_file(matrix: Any, lifted: bool) -> bytes:
    """Returns a matrix as NumPy or SciPy would save it, for the library's readers to check."""
    sparse = hasattr(matrix, "tocsr")
    if not sparse:
        matrix = np.asarray(matrix)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise ValueError(f"a code is a path, a name or a real matrix of two axes, not {matrix.dtype} of shape {matrix.shape}")
    file = io.BytesIO()
    if sparse:
        rows = matrix.tocsr(copy=True)
        rows.sum_duplicates()
        rows.eliminate_zeros()
        data, indices, starts = rows.data, rows.indices, rows.indptr
    elif not lifted and np.count_nonzero(matrix) == np.count_nonzero(matrix == 1):
        row, indices = np.nonzero(matrix)
        data, starts = np.ones(len(row), np.int8), np.searchsorted(row, np.arange(len(matrix) + 1))
    else:
        np.save(file, matrix)
        return file.getvalue()
    np.savez(file, format=b"csr", shape=matrix.shape, data=data, indices=indices, indptr=starts)
    return file.getvalue()
