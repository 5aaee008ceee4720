// The shared coefficients, and how each population's own respond to them.
vector[n_shared] moved_shared = head(moved, n_shared);
vector[n_shared] shared = head(centre, n_shared) + shared_root * moved_shared;
own += to_matrix(own_response * moved_shared, n_own, n_populations);
