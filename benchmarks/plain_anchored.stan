// The baseline: the anchored model as one would first write it, cell by cell. One sex, no shocks.
data {
  int n_ages, n_years, n_populations, n_level, n_drift, n_trend, n_profile, n_departure, n_time;
  array[n_populations, n_years, n_ages] int deaths;
  array[n_populations, n_years, n_ages] real exposure;
  array[1] matrix[n_ages, n_level] level_basis;
  matrix[n_ages, n_drift] drift_basis;
  array[1] matrix[n_ages, n_trend] trend_basis;
  array[1] matrix[n_ages, n_profile] profile_basis;
  array[1] matrix[n_ages, n_departure] departure_basis;
  matrix[n_years, n_time] time_basis;
  row_vector[n_time] constant_in_time, line_in_time;
  matrix[n_time - 1, n_time] trend_in_time;
  matrix[n_years, n_years] period_in_time;
  matrix[n_ages, 1] period_by_age;
  matrix[n_ages, n_time] prior_mean;
  vector[n_populations + 4] log_scale_mean, log_scale_sd;
}
parameters {
  vector[n_level] level;
  vector[n_drift] drift;
  matrix[n_trend, n_time - 1] trend;
  vector[n_years] common_period;
  array[n_populations] vector[n_profile] profiles;
  array[n_populations] matrix[n_departure, n_time] departure;
  array[n_populations] vector[n_years] period;
  vector<lower=0>[n_populations + 4] scale;
  real log_dispersion;
}
model {
  scale ~ lognormal(log_scale_mean, log_scale_sd);
  log_dispersion ~ normal(6.5, 2);
  level ~ std_normal();
  drift ~ std_normal();
  to_vector(trend) ~ normal(0, scale[1]);
  common_period ~ normal(0, scale[2]);
  matrix[n_ages, n_years] common = (prior_mean + level_basis[1] * level * constant_in_time
                                    + drift_basis * drift * line_in_time
                                    + trend_basis[1] * trend * trend_in_time) * time_basis';
  for (c in 1:n_populations) {
    profiles[c] ~ normal(0, scale[3]);
    to_vector(departure[c]) ~ normal(0, scale[4]);
    period[c] ~ normal(0, scale[4 + c]);
    vector[n_ages] lasting = profile_basis[1] * profiles[c];
    matrix[n_ages, n_years] away = departure_basis[1] * departure[c] * time_basis';
    vector[n_years] kappa = period_in_time * period[c];
    for (t in 1:n_years) {
      for (x in 1:n_ages) {
        if (exposure[c, t, x] > 0) {
          real log_rate = common[x, t] + lasting[x] + away[x, t]
                          + period_by_age[x, 1] * (common_period[t] + kappa[t]);
          deaths[c, t, x] ~ neg_binomial_2_log(log(exposure[c, t, x]) + log_rate,
                                               exp(log_dispersion));
        }
      }
    }
  }
}
