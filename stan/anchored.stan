// The default model. Every term is a Gaussian process in a basis with independent coefficients:
//   log m = prior_mean(x, t) + drift(x) t + level(x) + trend(x, t) + common_period(t)
//           + profile_c(x) + departure_c(x, t) + period_c(t) + shock_c(x, t)
// The frontier is the soft minimum over c of this, without the period effects and the shock.
//
// With two sexes, the age axis holds the female ages followed by the male ages. Every term from the
// level onwards then appears twice: once for both sexes, and once for the sex gap, whose bases are
// zero for females.
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  #include include/shared_data.stan
  int<lower=1, upper=2> n_sexes;
  int<lower=1> n_level;
  int<lower=1> n_drift;
  int<lower=1> n_trend;
  int<lower=1> n_profile;
  int<lower=1> n_departure;
  int<lower=0> n_shock;
  int<lower=0> n_shock_years;
  int<lower=1> n_time;
  matrix[n_ages, n_drift] drift_basis;
  array[n_sexes] matrix[n_ages, n_level] level_basis;
  array[n_sexes] matrix[n_ages, n_trend] trend_basis;
  array[n_sexes] matrix[n_ages, n_profile] profile_basis;
  array[n_sexes] matrix[n_ages, n_departure] departure_basis;
  matrix[n_ages, n_sexes] period_by_age;
  // The departures' time basis. The other terms that are smooth in time lie in its span.
  matrix[n_years, n_time] time_basis;
  row_vector[n_time] constant_in_time;
  row_vector[n_time] line_in_time;
  matrix[n_time - 1, n_time] trend_in_time;
  matrix[n_years, n_years] period_in_time;
  // These matrices are passed as vectors, because JSON loses the shape of an empty matrix.
  vector[n_ages * n_shock * n_sexes] shock_basis;
  vector[n_shock_years * n_years] shock_in_time;
  matrix[n_ages, n_time] prior_mean;
  vector[n_scales] log_scale_mean;
  vector[n_scales] log_scale_sd;
}
transformed data {
  int n_trend_coefficients = n_trend * (n_time - 1);
  int n_departure_coefficients = n_departure * n_time;
  int n_shock_coefficients = n_shock * n_shock_years;
  matrix[n_ages, n_shock * n_sexes] shock_by_age
      = to_matrix(shock_basis, n_ages, n_shock * n_sexes);
  matrix[n_time + n_shock_years, n_years] by_year
      = append_row(time_basis', to_matrix(shock_in_time, n_shock_years, n_years));

  // Where each term begins in `shared`, in a population's column of `own`, and in `scale`.
  array[n_sexes] int level_at, trend_at, common_period_at;
  array[n_sexes] int profile_at, departure_at, period_at, shock_at, scales_at;
  for (s in 1:n_sexes) {
    level_at[s] = 1 + n_drift + (s - 1) * (n_level + n_trend_coefficients + n_years);
    trend_at[s] = level_at[s] + n_level;
    common_period_at[s] = trend_at[s] + n_trend_coefficients;
    profile_at[s] = 1 + (s - 1) * (n_own %/% n_sexes);
    departure_at[s] = profile_at[s] + n_profile;
    period_at[s] = departure_at[s] + n_departure_coefficients;
    shock_at[s] = period_at[s] + n_years;
    scales_at[s] = 1 + (s - 1) * (n_scales %/% n_sexes);
  }
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan

  // The terms that are smooth in time are summed as curves over age, one for each function of the
  // time basis. Each population then needs only one matrix product over all its cells.
  vector[n_drift] drift = head(shared, n_drift);
  matrix[n_ages, n_time] common = prior_mean + (drift_basis * drift) * line_in_time;
  matrix[n_ages, n_populations] constant_part = rep_matrix(-log_dispersion, n_ages, n_populations);
  array[n_sexes] matrix[n_years, n_populations] period_effects;
  target += normal_lupdf(log_scale | log_scale_mean, log_scale_sd) + spread_log_density(drift, 1);

  for (s in 1:n_sexes) {
    // The coefficients and the scales, in the order of the terms in variants/anchored.py.
    vector[n_level] level = segment(shared, level_at[s], n_level);
    vector[n_trend_coefficients] trend = segment(shared, trend_at[s], n_trend_coefficients);
    vector[n_years] common_period = segment(shared, common_period_at[s], n_years);
    matrix[n_profile, n_populations] profiles = rows_from(own, profile_at[s], n_profile);
    matrix[n_departure_coefficients, n_populations] departure
        = rows_from(own, departure_at[s], n_departure_coefficients);
    matrix[n_years, n_populations] period = rows_from(own, period_at[s], n_years);
    real trend_sd = scale[scales_at[s]];
    real common_period_sd = scale[scales_at[s] + 1];
    real profile_sd = scale[scales_at[s] + 2];
    real departure_sd = scale[scales_at[s] + 3];
    vector[n_populations] period_sd = segment(scale, scales_at[s] + 4, n_populations);

    target += spread_log_density(level, 1)
              + spread_log_density(trend, trend_sd)
              + spread_log_density(common_period, common_period_sd)
              + spread_log_density(to_vector(profiles), profile_sd)
              + spread_log_density(to_vector(departure), departure_sd)
              + columns_log_density(period, period_sd);
    if (n_shock_years > 0) {
      vector[n_populations] shock_sd
          = segment(scale, scales_at[s] + 4 + n_populations, n_populations);
      target += columns_log_density(rows_from(own, shock_at[s], n_shock_coefficients), shock_sd);
    }

    common += (level_basis[s] * level) * constant_in_time
              + trend_basis[s] * to_matrix(trend, n_trend, n_time - 1) * trend_in_time;
    constant_part += profile_basis[s] * profiles;
    period_effects[s] = period_in_time * period + rep_matrix(common_period, n_populations);
  }

  for (c in 1:n_populations) {
    vector[n_own] coefficients = own[:, c];
    matrix[n_ages, n_time] smooth_part = common + constant_part[:, c] * constant_in_time;
    matrix[n_sexes, n_years] period;
    for (s in 1:n_sexes) {
      vector[n_departure_coefficients] departure
          = segment(coefficients, departure_at[s], n_departure_coefficients);
      smooth_part += departure_basis[s] * to_matrix(departure, n_departure, n_time);
      period[s] = period_effects[s][:, c]';
    }

    matrix[n_ages, n_time + n_shock_years] curves;
    if (n_shock_years > 0) {
      matrix[n_shock * n_sexes, n_shock_years] shock;
      for (s in 1:n_sexes) {
        shock[(1 + (s - 1) * n_shock):(s * n_shock)] = to_matrix(
            segment(coefficients, shock_at[s], n_shock_coefficients), n_shock, n_shock_years);
      }
      curves = append_col(smooth_part, shock_by_age * shock);
    } else {
      curves = smooth_part;
    }
    matrix[n_ages, n_years] log_odds
        = append_col(curves, period_by_age) * append_row(by_year, period);
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c],
                                    inverse_exposure[c]);
  }
}
