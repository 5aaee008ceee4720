"""Fitting a model: the mode, the quick fit, the two samplers, and the baselines' least squares."""
