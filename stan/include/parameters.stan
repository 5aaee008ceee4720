// Close to standard normal under the posterior: the coefficients, the scales, the dispersion.
vector[n_shared + n_own * n_populations + n_scales + 1] white;
