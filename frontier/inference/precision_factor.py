"""The factorisation of a precision matrix that links populations only by shared coefficients.

Such a matrix has a block-arrow shape. Vectors hold the shared coefficients followed by each
population's own.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from frontier.inference.threads import for_each


class Precision(NamedTuple):
    """The nonzero blocks of the matrix. Only the upper triangles of the square blocks are read.

    Their shapes are (shared, shared), (population, own, shared) and (population, own, own).
    """

    shared: np.ndarray
    cross: np.ndarray
    own: np.ndarray


def _inverse_root(matrix: np.ndarray) -> np.ndarray:
    """Return upper triangular U such that U U' inverts ``matrix``, reading its upper triangle."""
    if not matrix.size:
        return matrix
    factor, failed = lapack.dpotrf(matrix.T, lower=True)
    if failed:
        raise np.linalg.LinAlgError("the precision matrix is not positive definite")
    inverse, _ = lapack.dtrtri(factor, lower=True, overwrite_c=True)
    return np.asarray(inverse.T)


def by_population(blocks: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Multiply each population's part of every vector by that population's block.

    ``blocks`` has shape (population, own, own). ``vectors`` and the result have shape (vector,
    population x own).
    """
    populations, size, _ = blocks.shape
    products = blocks @ vectors.T.reshape(populations, size, len(vectors))
    return products.reshape(-1, len(vectors)).T


class PrecisionFactor:
    """Turns standard normal vectors into draws with a given precision, by Schur complement.

    shared = shared_root @ white_shared
    own[c] = own_root[c] @ (white_own[c] - link[c] @ shared)
    """

    def __init__(self, precision: Precision) -> None:
        """Factor the matrix. Its cross and own blocks are overwritten to save memory."""
        shared, cross, own = precision

        def factor(population: int) -> None:
            own[population] = _inverse_root(own[population])
            cross[population] = own[population].T @ cross[population]

        for_each(factor, range(len(own)), own.shape[1])
        self.own_root, self.link = own, cross
        self._flat_link = cross.reshape(own.shape[0] * own.shape[1], len(shared))
        self.shared_root = _inverse_root(shared - self._flat_link.T @ self._flat_link)

    def colour(self, white: np.ndarray) -> np.ndarray:
        """Turn standard normal vectors (draw, coefficient) into draws with this precision."""
        white_shared, white_own = np.hsplit(white, [len(self.shared_root)])
        shared = white_shared @ self.shared_root.T
        own = by_population(self.own_root, white_own - shared @ self._flat_link.T)
        return np.hstack([shared, own])

    def whiten(self, gradients: np.ndarray) -> np.ndarray:
        """Express gradients (vector, coefficient) in whitened coordinates.

        This is the transpose of `colour`.
        """
        shared, own = np.hsplit(gradients, [len(self.shared_root)])
        white_own = by_population(self.own_root.mT, own)
        white_shared = (shared - white_own @ self._flat_link) @ self.shared_root
        return np.hstack([white_shared, white_own])

    def own_response(self, population: int) -> np.ndarray:
        """Return how a population's coefficients move with the whitened shared ones.

        The result has shape (own, shared).
        """
        return -self.own_root[population] @ self.link[population] @ self.shared_root
