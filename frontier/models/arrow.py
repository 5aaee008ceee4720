"""A block-arrow precision matrix: populations are coupled only through shared coefficients.

Vectors hold the shared coefficients and then each population's own.
"""

import numpy as np
from scipy.linalg import lapack


def _inverse_root(matrix: np.ndarray) -> np.ndarray:
    """Upper triangular U with U U' the inverse of ``matrix``, of which the upper half is read."""
    if not matrix.size:
        return matrix
    factor, failed = lapack.dpotrf(matrix.T, lower=True)
    if failed:
        raise np.linalg.LinAlgError("the precision matrix is not positive definite")
    return np.asarray(lapack.dtrtri(factor, lower=True, overwrite_c=True)[0].T)


class Arrow:
    """The factor that turns standard normal vectors into draws, by Schur complement.

    shared = shared_root @ white_shared
    own[c] = own_root[c] @ (white_own[c] - link[c] @ shared)
    """

    def __init__(self, shared: np.ndarray, cross: np.ndarray, own: np.ndarray) -> None:
        """Blocks of shape (m, m), (population, n, m) and (population, n, n); overwrites two."""
        for block, coupling in zip(own, cross, strict=True):
            block[...] = _inverse_root(block)
            coupling[...] = block.T @ coupling
        self.own_root, self.link = own, cross
        self._flat_link = cross.reshape(own.shape[0] * own.shape[1], len(shared))
        self.shared_root = _inverse_root(shared - self._flat_link.T @ self._flat_link)

    def colour(self, white: np.ndarray) -> np.ndarray:
        """Vectors (draw, coefficient) with this precision, from standard normal ones."""
        count = len(self.shared_root)
        shared = white[:, :count] @ self.shared_root.T
        rest = white[:, count:] - shared @ self._flat_link.T
        own = self.own_root @ rest.T.reshape(*self.own_root.shape[:2], len(white))
        return np.hstack([shared, own.reshape(-1, len(white)).T])

    def whiten(self, gradients: np.ndarray) -> np.ndarray:
        """The transpose of `colour`: gradients (vector, coefficient) in white coordinates."""
        count = len(self.shared_root)
        own = gradients[:, count:].T.reshape(*self.own_root.shape[:2], len(gradients))
        own = (self.own_root.transpose(0, 2, 1) @ own).reshape(-1, len(gradients)).T
        return np.hstack([(gradients[:, :count] - own @ self._flat_link) @ self.shared_root, own])

    def own_response(self, population: int) -> np.ndarray:
        """How one population's coefficients move with the white shared ones, shape (n, m)."""
        return -self.own_root[population] @ self.link[population] @ self.shared_root
