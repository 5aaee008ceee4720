// The shared coefficients, and how each population's own respond to them.
vector[n_shared] shared = centre[1:n_shared] + shared_root * moved[1:n_shared];
own += to_matrix(own_response * moved[1:n_shared], n_own, n_populations);
