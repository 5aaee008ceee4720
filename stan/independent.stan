// The paper's comparator, with no frontier:
//   log m = level_c(x) + slope_c(x) t + period_c(t)
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  int<lower=1> n_frontier;
  int<lower=1> n_period;
  matrix[n_ages, n_frontier] frontier_basis;
  matrix[n_years, n_period] period_basis;
  vector[n_years] time;
}
transformed data {
  matrix[2, n_years] line = append_col(rep_vector(1, n_years), time)';
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  matrix[n_frontier, n_populations] level = own[1:n_frontier];
  matrix[n_frontier, n_populations] slope = own[(n_frontier + 1):(2 * n_frontier)];
  matrix[n_period, n_populations] period = own[(2 * n_frontier + 1):n_own];

  // A row for each population: roughness and size of level, then of slope, then the period step.
  matrix[n_populations, 5] scales = to_matrix(scale, n_populations, 5);
  for (c in 1:n_populations) {
    target += smoothness_log_density(level[:, c:c], scales[c, 1], scales[c, 2])
              + smoothness_log_density(slope[:, c:c], scales[c, 3], scales[c, 4]);
  }
  target += half_normal_log_density(to_vector(scales[:, 1:2]), 5)
            + half_normal_log_density(to_vector(scales[:, 3:4]), 0.5)
            + period_log_density(period, scales[:, 5]);

  for (c in 1:n_populations) {
    matrix[n_ages, 2] curves = append_col(frontier_basis * level[:, c] - log_dispersion,
                                          frontier_basis * slope[:, c]);
    matrix[n_ages, n_years] log_odds = append_col(curves, rep_vector(1, n_ages))
                                       * append_row(line, (period_basis * period[:, c])');
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c], inverse_exposure[c]);
  }
}
