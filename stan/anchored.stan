// The default model. Every term is a Gaussian process in a basis with independent coefficients:
//   log m = prior_mean(x, t) + level(x) + drift(x) t + trend(x, t) + shock(t)
//           + profile_c(x) + departure_c(x, t) + cohort_c(t - x) + period_c(t)
// The frontier is the soft minimum over c of this, without the shock and the period effect.
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  #include include/shared_data.stan
  int<lower=1> n_level;
  int<lower=1> n_drift;
  int<lower=1> n_trend;
  int<lower=1> n_profile;
  int<lower=1> n_departure;
  int<lower=1> n_time;
  int<lower=1> n_cohort;
  matrix[n_ages, n_level] level_basis;
  matrix[n_ages, n_drift] drift_basis;
  matrix[n_ages, n_trend] trend_basis;
  matrix[n_ages, n_profile] profile_basis;
  matrix[n_ages, n_departure] departure_basis;
  matrix[n_years, n_time] time_basis;  // the departures'; the other terms lie in its span
  row_vector[n_time] constant_in_time;
  row_vector[n_time] line_in_time;
  matrix[n_time - 1, n_time] trend_in_time;
  matrix[n_years, n_years] period_basis;
  matrix[n_ages * n_time, n_cohort] cohort_basis;
  matrix[n_ages, n_time] prior_mean;
  vector[n_scales] log_scale_mean;
  vector[n_scales] log_scale_sd;
}
transformed data {
  matrix[n_time, n_years] by_year = time_basis';
  int trend_at = n_level + n_drift;
  int shock_at = trend_at + n_trend * (n_time - 1);
  int period_at = n_profile + n_departure * n_time;
  int cohort_at = period_at + n_years;
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan
  vector[n_trend * (n_time - 1)] trend = shared[(trend_at + 1):shock_at];
  vector[n_years] shock = shared[(shock_at + 1):n_shared];
  matrix[n_profile, n_populations] profiles = own[1:n_profile];
  matrix[n_departure * n_time, n_populations] departure = own[(n_profile + 1):period_at];
  matrix[n_years, n_populations] period = own[(period_at + 1):cohort_at];
  matrix[n_cohort, n_populations] cohort = own[(cohort_at + 1):n_own];

  target += normal_lupdf(log_scale | log_scale_mean, log_scale_sd)
            + spread_log_density(shared[1:trend_at], 1)
            + spread_log_density(trend, scale[1])
            + spread_log_density(shock, scale[2])
            + spread_log_density(to_vector(profiles), scale[3])
            + spread_log_density(to_vector(departure), scale[4])
            + columns_log_density(period, scale[5:(4 + n_populations)])
            + spread_log_density(to_vector(cohort), scale[n_scales]);

  matrix[n_ages, n_time] common
      = prior_mean + (level_basis * shared[1:n_level] - log_dispersion) * constant_in_time
        + (drift_basis * shared[(n_level + 1):trend_at]) * line_in_time
        + trend_basis * to_matrix(trend, n_trend, n_time - 1) * trend_in_time;
  matrix[n_ages, n_populations] lasting = profile_basis * profiles;
  matrix[n_years, n_populations] brief = period_basis * period + rep_matrix(shock, n_populations);
  matrix[n_ages * n_time, n_populations] by_birth = cohort_basis * cohort;
  for (c in 1:n_populations) {
    matrix[n_ages, n_time] curves = common + lasting[:, c] * constant_in_time
                                    + departure_basis * to_matrix(departure[:, c], n_departure, n_time)
                                    + to_matrix(by_birth[:, c], n_ages, n_time);
    matrix[n_ages, n_years] log_odds
        = append_col(curves, rep_vector(1, n_ages)) * append_row(by_year, brief[:, c]');
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c], inverse_exposure[c]);
  }
}
