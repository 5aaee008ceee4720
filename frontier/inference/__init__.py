"""How a model is fitted: the mode, the quick fit, NUTS, and least squares for the baselines."""
