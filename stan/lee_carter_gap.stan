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
transformed data {
  row_vector[n_years] always = rep_row_vector(1, n_years);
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

  matrix[n_ages, n_populations] pattern = 1 + pattern_basis * steps;
  matrix[n_years, n_populations] index = period_basis * moves;
  matrix[n_ages, n_years] best = frontier_curves * append_row(always, time');
  for (c in 1:n_populations) {
    matrix[n_ages, n_years] log_odds
        = best + exp(append_col(log_gap[:, c], pattern[:, c]) * append_row(always, index[:, c]'));
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c], inverse_exposure[c]);
  }
}
