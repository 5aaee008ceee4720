"""A model's log posterior and its gradient, derived from its terms and compiled by Numba.

Each file stores one part of a model as plain arrays, and has the loops that run over them. The
gradient is computed in reverse mode: each step has a partner that applies the chain rule to it. A
"slope" is a derivative of the log posterior, and ``d_x`` is its derivative with respect to ``x``.
``owner`` is the index of a population, or zero for the shared coefficients.
"""
