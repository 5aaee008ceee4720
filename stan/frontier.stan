// Hilton et al.'s frontier model. The time basis of h is data, so this one program is `linear`,
// `quadratic` and `surface`:
//   log m = level(x) + slope(x) t + gap_c(x) exp(h_c(x, t)) + period_c(t)
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  #include include/shared_data.stan
  #include include/frontier_data.stan
  int<lower=1> n_change;
  int<lower=1> n_period;
  matrix[n_ages, n_country] change_age_basis;
  matrix[n_years, n_change] change_time_basis;
  matrix[n_years, n_period] period_basis;
  int<lower=0, upper=1> is_surface;
  array[is_surface ? 0 : n_populations] matrix[n_country, n_country] growth;
}
transformed data {
  matrix[n_change + 1, n_years] change_time = append_col(rep_vector(1, n_years), change_time_basis)';
  matrix[2, n_years] line = append_col(rep_vector(1, n_years), time)';
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan
  #include include/frontier_terms.stan
  if (!is_surface) {
    // Straighten the ridge between the gap and h: see frontier/models/straighten.py.
    for (c in 1:n_populations) {
      vector[n_country] grown = sqrt(growth[c] * gap[:, c]);
      for (j in 1:n_change) {
        int at = n_shared + (c - 1) * n_own + j * n_country;
        vector[n_country] middle = centre[(at + 1):(at + n_country)];
        vector[n_country] shift = (own[(j * n_country + 1):((j + 1) * n_country), c] - middle) ./ grown;
        own[(j * n_country + 1):((j + 1) * n_country), c] = middle + shift;
      }
      target += -n_change * sum(log(grown));
    }
  }

  int used = 6 + n_country;
  for (j in 1:n_change) {
    matrix[n_country, n_populations] curves = own[(j * n_country + 1):((j + 1) * n_country)];
    if (is_surface) {
      // Its age basis has absorbed the smoothness prior.
      target += spread_log_density(to_vector(curves), scale[used + 1]);
    } else {
      // The linear term is shrunk as well as smoothed; the quadratic one is only smoothed.
      int first = used + (j - 1) * (2 + n_country) + 1;
      target += smoothness_log_density(curves, scale[first], scale[first + 1])
                + half_normal_log_density(scale[first:(first + 1)], 5);
      if (j == 1) {
        target += shrinkage_log_density(curves, scale[(first + 2):(first + 1 + n_country)]);
      }
    }
  }
  if (is_surface) {
    target += half_normal_log_density(scale[(used + 1):(used + 1)], 5);
  }

  matrix[n_period, n_populations] period = own[(n_own - n_period + 1):n_own];
  target += period_log_density(period, scale[(n_scales - n_populations + 1):n_scales]);

  matrix[n_ages, 3] by_age = append_col(frontier_curves, rep_vector(1, n_ages));
  matrix[n_years, n_populations] kappa = period_basis * period;
  for (c in 1:n_populations) {
    matrix[n_ages, n_change] change
        = change_age_basis * to_matrix(own[(n_country + 1):(n_own - n_period), c], n_country, n_change);
    matrix[n_ages, n_years] log_odds = by_age * append_row(line, kappa[:, c]')
                                       + exp(append_col(log_gap[:, c], change) * change_time);
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c], inverse_exposure[c]);
  }
}
