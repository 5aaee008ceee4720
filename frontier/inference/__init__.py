"""How a model is fitted: the mode, the quick fit, two samplers, and the baselines' fits."""
