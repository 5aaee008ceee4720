// The paper's comparator, with no frontier:
//   log m = level_c(x) + slope_c(x) t + period_c(t)
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  #include include/paper_data.stan
  int<lower=1> n_period;
  matrix[n_years, n_period] period_basis;
}
transformed data {
  matrix[2, n_years] line = append_col(rep_vector(1, n_years), time)';

  // Where each term begins in a population's column of `own`.
  int level_at = 1;
  int slope_at = level_at + n_frontier;
  int period_at = slope_at + n_frontier;
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan

  // The coefficients and the scales. Each population has its own five scales.
  matrix[n_frontier, n_populations] level = rows_from(own, level_at, n_frontier);
  matrix[n_frontier, n_populations] slope = rows_from(own, slope_at, n_frontier);
  matrix[n_period, n_populations] period = rows_from(own, period_at, n_period);
  matrix[n_populations, 5] scales = to_matrix(scale, n_populations, 5);
  vector[n_populations] level_roughness = scales[:, 1];
  vector[n_populations] level_size = scales[:, 2];
  vector[n_populations] slope_roughness = scales[:, 3];
  vector[n_populations] slope_size = scales[:, 4];
  vector[n_populations] period_step = scales[:, 5];

  for (c in 1:n_populations) {
    target += smooth_curves_log_density(level[:, c:c], level_roughness[c], level_size[c],
                                        curve_prior_sd)
              + smooth_curves_log_density(slope[:, c:c], slope_roughness[c], slope_size[c],
                                          slope_prior_sd);
  }
  target += period_log_density(period, period_step, step_prior_sd);

  for (c in 1:n_populations) {
    matrix[n_ages, 2] curves = append_col(frontier_basis * level[:, c] - log_dispersion,
                                          frontier_basis * slope[:, c]);
    matrix[n_ages, n_years] log_odds = append_col(curves, rep_vector(1, n_ages))
                                       * append_row(line, (period_basis * period[:, c])');
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c],
                                    inverse_exposure[c]);
  }
}
