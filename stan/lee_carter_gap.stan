// The frontier model with a Lee-Carter deviation:
//   log m = level(x) + slope(x) t + gap_c(x) exp(pattern_c(x) index_c(t))
// The bases make the pattern average one and the index sum to zero.
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  #include include/shared_data.stan
  #include include/frontier_data.stan
  int<lower=1> n_period;
  matrix[n_ages, n_country - 1] pattern_basis;
  matrix[n_years, n_period] period_basis;
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan
  #include include/frontier_terms.stan
  matrix[n_country - 1, n_populations] steps = own[(n_country + 1):(2 * n_country - 1)];
  matrix[n_period, n_populations] moves = own[(2 * n_country):n_own];
  target += spread_log_density(to_vector(steps), scale[n_scales - 1])
            + half_normal_log_density(scale[(n_scales - 1):(n_scales - 1)], 1)
            + spread_log_density(to_vector(moves), scale[n_scales])
            + half_normal_log_density(scale[n_scales:n_scales], 0.3);

  vector[n_ages * n_populations] pattern = 1 + to_vector(pattern_basis * steps);
  matrix[n_populations, n_years] index = (period_basis * moves)';
  matrix[n_ages * n_populations, n_years] log_cells;
  for (t in 1:n_years) {
    vector[n_populations] index_now = index[:, t];
    vector[n_ages] frontier_now = frontier_level + frontier_slope * time[t];
    log_cells[:, t] = frontier_now[age_of] + exp(log_gap + pattern .* index_now[population_of]);
  }
  vector[rows(deaths)] log_odds = to_vector(log_cells);
  #include include/likelihood.stan
}
