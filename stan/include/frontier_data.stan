// What the models with a log-linear frontier share.
int<lower=1> n_frontier;
int<lower=1> n_country;
matrix[n_ages, n_frontier] frontier_basis;
matrix[n_ages, n_country] country_basis;
vector[n_years] time;
real<lower=0> softness;
real<lower=0> hold;  // the rate of an exponential prior on the gaps; zero in the paper
