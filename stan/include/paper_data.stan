// Data for all the paper's models: the basis of level(x) and slope(x), t, and the sds of the
// scales' half-normal priors.
int<lower=1> n_frontier;
matrix[n_ages, n_frontier] frontier_basis;
vector[n_years] time;
real<lower=0> curve_prior_sd;
real<lower=0> slope_prior_sd;
real<lower=0> step_prior_sd;
