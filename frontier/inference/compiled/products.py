"""Products of small matrices. At these sizes plain loops beat BLAS, and compile much sooner.

Rows are taken four at a time, so that the vector is read a quarter as often.
"""

import numpy as np

from frontier.inference.compiled.jit import kernel


@kernel
def zeros(length: int, like: np.ndarray) -> np.ndarray:
    values = np.empty(length, like.dtype)
    for i in range(length):
        values[i] = 0
    return values


@kernel
def add(values: np.ndarray, total: np.ndarray) -> None:
    for i in range(len(total)):
        total[i] += values[i]


@kernel
def add_rows(weights: np.ndarray, rows: np.ndarray, total: np.ndarray) -> None:
    """total += weights @ rows"""
    fours = len(rows) - len(rows) % 4
    for k in range(0, fours, 4):
        a, b, c, d = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        for i in range(len(total)):
            total[i] += (
                a * rows[k, i] + b * rows[k + 1, i] + c * rows[k + 2, i] + d * rows[k + 3, i]
            )
    for k in range(fours, len(rows)):
        a = weights[k]
        for i in range(len(total)):
            total[i] += a * rows[k, i]


@kernel
def add_dots(rows: np.ndarray, vector: np.ndarray, total: np.ndarray) -> None:
    """total += rows @ vector"""
    zero, fours = total.dtype.type(0), len(rows) - len(rows) % 4
    for k in range(0, fours, 4):
        a = b = c = d = zero
        for i in range(len(vector)):
            a += rows[k, i] * vector[i]
            b += rows[k + 1, i] * vector[i]
            c += rows[k + 2, i] * vector[i]
            d += rows[k + 3, i] * vector[i]
        total[k] += a
        total[k + 1] += b
        total[k + 2] += c
        total[k + 3] += d
    for k in range(fours, len(rows)):
        a = zero
        for i in range(len(vector)):
            a += rows[k, i] * vector[i]
        total[k] += a
