"""The factor of a precision matrix in which populations meet only in the shared coefficients.

Such a matrix is a block arrow. Vectors hold the shared coefficients and then each population's own.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from frontier.inference.threads import for_each


class Precision(NamedTuple):
    """The blocks that are not zero. Of the square ones only the upper halves are read.

    Their shapes are (shared, shared), (population, own, shared) and (population, own, own).
    """

    shared: np.ndarray
    cross: np.ndarray
    own: np.ndarray


def _inverse_root(matrix: np.ndarray) -> np.ndarray:
    """Upper triangular U with U U' the inverse of ``matrix``, of which the upper half is read."""
    if not matrix.size:
        return matrix
    factor, failed = lapack.dpotrf(matrix.T, lower=True)
    if failed:
        raise np.linalg.LinAlgError("the precision matrix is not positive definite")
    inverse, _ = lapack.dtrtri(factor, lower=True, overwrite_c=True)
    return np.asarray(inverse.T)


def by_population(blocks: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Each population's square block times its own part of each row of ``vectors``."""
    populations, size, _ = blocks.shape
    products = blocks @ vectors.T.reshape(populations, size, len(vectors))
    return products.reshape(-1, len(vectors)).T


class PrecisionFactor:
    """Turns standard normal vectors into draws with a given precision, by Schur complement.

    shared = shared_root @ white_shared
    own[c] = own_root[c] @ (white_own[c] - link[c] @ shared)
    """

    def __init__(self, precision: Precision) -> None:
        """To save memory, the cross and own blocks are overwritten."""
        shared, cross, own = precision

        def factor(population: int) -> None:
            own[population] = _inverse_root(own[population])
            cross[population] = own[population].T @ cross[population]

        for_each(factor, range(len(own)), own.shape[1])
        self.own_root, self.link = own, cross
        self._flat_link = cross.reshape(own.shape[0] * own.shape[1], len(shared))
        self.shared_root = _inverse_root(shared - self._flat_link.T @ self._flat_link)

    def colour(self, white: np.ndarray) -> np.ndarray:
        """Vectors (draw, coefficient) with this precision, from standard normal ones."""
        white_shared, white_own = np.hsplit(white, [len(self.shared_root)])
        shared = white_shared @ self.shared_root.T
        own = by_population(self.own_root, white_own - shared @ self._flat_link.T)
        return np.hstack([shared, own])

    def whiten(self, gradients: np.ndarray) -> np.ndarray:
        """The transpose of `colour`: gradients (vector, coefficient) in white coordinates."""
        shared, own = np.hsplit(gradients, [len(self.shared_root)])
        white_own = by_population(self.own_root.mT, own)
        white_shared = (shared - white_own @ self._flat_link) @ self.shared_root
        return np.hstack([white_shared, white_own])

    def own_response(self, population: int) -> np.ndarray:
        """How one population's coefficients move with the white shared ones: (own, shared)."""
        return -self.own_root[population] @ self.link[population] @ self.shared_root
