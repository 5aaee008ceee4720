// Data that every program takes. Within a population's cells, age varies fastest.
int<lower=1> n_ages;
int<lower=1> n_populations;
int<lower=1> n_years;
array[n_populations] vector[n_ages * n_years] deaths;
array[n_populations] vector[n_ages * n_years] inverse_exposure;  // huge in an unused cell
real log_exposure_total;

// A quadrature rule for the sum of lgamma(deaths + dispersion) over the cells.
int<lower=1> n_nodes;
vector[n_nodes] nodes;
vector[n_nodes] node_weights;
real log_dispersion_mean;
real<lower=0> log_dispersion_sd;

int<lower=0> n_shared;
int<lower=1> n_own;
int<lower=1> n_scales;

// The change of variables: see frontier/inference/whitening.py.
vector[n_shared + n_own * n_populations] centre;
vector[n_scales + 1] hyper_centre;
matrix[n_scales + 1, n_scales + 1] hyper_root;
matrix[n_shared + n_own * n_populations, n_scales] prior_share;
matrix[n_shared + n_own * n_populations, n_scales] prior_pull;
array[n_populations] matrix[n_own, n_own] own_root;
