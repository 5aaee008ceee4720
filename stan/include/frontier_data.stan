// Data for the models that have a gap above a log-linear frontier.
int<lower=1> n_country;
matrix[n_ages, n_country] country_basis;
real<lower=0> softness;
real<lower=0> spread_prior_rate;
real<lower=0> gap_pull;  // the rate of an exponential prior on the gaps; zero in the paper
