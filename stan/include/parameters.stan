// The whitened coefficients, scales and dispersion. Their posterior is close to standard normal.
vector[n_shared + n_own * n_populations + n_scales + 1] white;
