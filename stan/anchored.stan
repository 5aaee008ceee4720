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
  matrix[n_years, n_time] trend_time_basis;
  matrix[n_years, n_time] departure_time_basis;
  matrix[n_years, n_years] period_basis;
  matrix[n_years + n_ages - 1, n_cohort] cohort_basis;
  vector[n_ages * n_populations * n_years] cohort_strength;
  vector[n_years] time;
  matrix[n_ages, n_years] prior_mean;
  vector[n_scales] log_scale_mean;
  vector[n_scales] log_scale_sd;

  // For each cell, its place among the (age, year), (population, year) and cohort values.
  array[n_ages * n_populations * n_years] int common_of;
  array[n_ages * n_populations * n_years] int period_of;
  array[n_ages * n_populations * n_years] int cohort_of;
}
transformed data {
  matrix[n_time + 1, n_years] own_time = append_col(rep_vector(1, n_years), departure_time_basis)';
  int trend_at = n_level + n_drift;
  int shock_at = trend_at + n_trend * n_time;
  int period_at = n_profile + n_departure * n_time;
  int cohort_at = period_at + n_years;
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan
  vector[n_trend * n_time] trend = shared[(trend_at + 1):shock_at];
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

  matrix[n_ages, n_years] common
      = prior_mean + rep_matrix(level_basis * shared[1:n_level] - log_dispersion, n_years)
        + (drift_basis * shared[(n_level + 1):trend_at]) * time'
        + trend_basis * to_matrix(trend, n_trend, n_time) * trend_time_basis'
        + rep_matrix(shock', n_ages);
  matrix[n_ages * n_populations, n_time + 1] curves;
  curves[:, 1] = to_vector(profile_basis * profiles);
  for (j in 1:n_time) {
    curves[:, j + 1] = to_vector(departure_basis * departure[((j - 1) * n_departure + 1):(j * n_departure)]);
  }

  vector[rows(deaths)] log_odds
      = to_vector(common)[common_of] + to_vector(curves * own_time)
        + to_vector((period_basis * period)')[period_of]
        + cohort_strength .* to_vector(cohort_basis * cohort)[cohort_of];
  #include include/likelihood.stan
}
