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
  int n_trend_coefficients = n_trend * (n_time - 1);
  int n_departure_coefficients = n_departure * n_time;

  // Where each term begins in `shared`, and in a population's column of `own`.
  int level_at = 1;
  int drift_at = level_at + n_level;
  int trend_at = drift_at + n_drift;
  int shock_at = trend_at + n_trend_coefficients;
  int profile_at = 1;
  int departure_at = profile_at + n_profile;
  int period_at = departure_at + n_departure_coefficients;
  int cohort_at = period_at + n_years;
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan

  // The coefficients and the scales, in the order of the terms in variants/anchored.py.
  vector[n_level] level = segment(shared, level_at, n_level);
  vector[n_drift] drift = segment(shared, drift_at, n_drift);
  vector[n_trend_coefficients] trend = segment(shared, trend_at, n_trend_coefficients);
  vector[n_years] shock = segment(shared, shock_at, n_years);
  matrix[n_profile, n_populations] profiles = rows_from(own, profile_at, n_profile);
  matrix[n_departure_coefficients, n_populations] departure
      = rows_from(own, departure_at, n_departure_coefficients);
  matrix[n_years, n_populations] period = rows_from(own, period_at, n_years);
  matrix[n_cohort, n_populations] cohort = rows_from(own, cohort_at, n_cohort);
  real trend_sd = scale[1];
  real shock_sd = scale[2];
  real profile_sd = scale[3];
  real departure_sd = scale[4];
  vector[n_populations] period_sd = segment(scale, 5, n_populations);
  real cohort_sd = scale[n_scales];

  target += normal_lupdf(log_scale | log_scale_mean, log_scale_sd)
            + spread_log_density(level, 1)
            + spread_log_density(drift, 1)
            + spread_log_density(trend, trend_sd)
            + spread_log_density(shock, shock_sd)
            + spread_log_density(to_vector(profiles), profile_sd)
            + spread_log_density(to_vector(departure), departure_sd)
            + columns_log_density(period, period_sd)
            + spread_log_density(to_vector(cohort), cohort_sd);

  // The slow terms are summed as curves over age, one for each function of the time basis. So
  // each population takes a single product over all its cells.
  matrix[n_ages, n_time] common
      = prior_mean + (level_basis * level - log_dispersion) * constant_in_time
        + (drift_basis * drift) * line_in_time
        + trend_basis * to_matrix(trend, n_trend, n_time - 1) * trend_in_time;
  matrix[n_ages, n_populations] lasting = profile_basis * profiles;
  matrix[n_years, n_populations] brief = period_basis * period + rep_matrix(shock, n_populations);
  matrix[n_ages * n_time, n_populations] by_birth = cohort_basis * cohort;
  for (c in 1:n_populations) {
    matrix[n_ages, n_time] curves
        = common + lasting[:, c] * constant_in_time
          + departure_basis * to_matrix(departure[:, c], n_departure, n_time)
          + to_matrix(by_birth[:, c], n_ages, n_time);
    matrix[n_ages, n_years] log_odds
        = append_col(curves, rep_vector(1, n_ages)) * append_row(by_year, brief[:, c]');
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c], inverse_exposure[c]);
  }
}
