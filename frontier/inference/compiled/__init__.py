"""A model's log posterior and its gradient, derived from its terms and compiled by Numba.

Each file lays one part of a model out as plain arrays, and has the loops that run over them.
"""
