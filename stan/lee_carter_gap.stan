// The frontier model with a Lee-Carter deviation:
//   log m = level(x) + slope(x) t + gap_c(x) exp(pattern_c(x) index_c(t))
// The bases make the pattern average one and the index sum to zero.
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  #include include/shared_data.stan
  #include include/paper_data.stan
  #include include/frontier_data.stan
  int<lower=1> n_index;
  matrix[n_ages, n_country - 1] pattern_basis;
  matrix[n_years, n_index] index_basis;
  real<lower=0> pattern_prior_sd;
}
transformed data {
  row_vector[n_years] always = rep_row_vector(1, n_years);
  int n_pattern = n_country - 1;

  // Where each term begins in a population's column of `own`.
  #include include/frontier_places.stan
  int pattern_at = after_gap;
  int index_at = pattern_at + n_pattern;
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan
  #include include/frontier_terms.stan

  matrix[n_pattern, n_populations] gap_pattern = rows_from(own, pattern_at, n_pattern);
  matrix[n_index, n_populations] gap_index = rows_from(own, index_at, n_index);
  real gap_pattern_roughness = scale[after_gap_scales];
  real gap_index_step = scale[after_gap_scales + 1];

  target += spread_log_density(to_vector(gap_pattern), gap_pattern_roughness)
            + one_half_normal_log_density(gap_pattern_roughness, pattern_prior_sd)
            + spread_log_density(to_vector(gap_index), gap_index_step)
            + one_half_normal_log_density(gap_index_step, step_prior_sd);

  matrix[n_ages, n_populations] pattern = 1 + pattern_basis * gap_pattern;
  matrix[n_years, n_populations] index = index_basis * gap_index;
  matrix[n_ages, n_years] frontier = frontier_curves * append_row(always, time');
  for (c in 1:n_populations) {
    matrix[n_ages, n_years] log_odds
        = frontier
          + exp(append_col(log_gap[:, c], pattern[:, c]) * append_row(always, index[:, c]'));
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c],
                                    inverse_exposure[c]);
  }
}
