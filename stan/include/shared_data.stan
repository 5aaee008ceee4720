// The part of the change of variables that only models with shared coefficients need.
matrix[n_shared, n_shared] shared_root;
matrix[n_own * n_populations, n_shared] own_response;
