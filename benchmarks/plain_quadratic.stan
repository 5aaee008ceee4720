// The baseline: the quadratic model as one would first write it, cell by cell.
data {
  int n_ages, n_years, n_populations, n_frontier, n_country, n_period;
  array[n_populations, n_years, n_ages] int deaths;
  array[n_populations, n_years, n_ages] real exposure;
  matrix[n_ages, n_frontier] frontier_basis;
  matrix[n_ages, n_country] country_basis;
  matrix[n_years, n_period] period_basis;
  vector[n_years] time;
}
parameters {
  array[2] vector[n_frontier] frontier;
  array[n_populations] vector<lower=0>[n_country] gap;
  array[n_populations] vector[n_country] gap_trend, gap_bend;
  array[n_populations] vector[n_period] period;
  vector<lower=0>[5] roughness, magnitude;
  vector<lower=0>[n_country] gap_spread, trend_spread;
  vector<lower=0>[n_populations] period_step;
  real log_dispersion;
}
model {
  roughness ~ normal(0, [5, 0.5, 5, 5, 5]');
  magnitude ~ normal(0, [5, 0.5, 5, 5, 5]');
  gap_spread ~ exponential(0.2);
  trend_spread ~ exponential(0.2);
  period_step ~ normal(0, 0.3);
  log_dispersion ~ normal(6.5, 2);
  for (j in 1:2) {
    target += normal_lupdf(frontier[j][2:n_frontier] | frontier[j][1:(n_frontier - 1)],
                           roughness[j])
              + normal_lupdf(sum(frontier[j]) / sqrt(n_frontier) | 0, magnitude[j]);
  }
  vector[n_ages] level = frontier_basis * frontier[1];
  vector[n_ages] slope = frontier_basis * frontier[2];
  for (c in 1:n_populations) {
    array[3] vector[n_country] own = {gap[c], gap_trend[c], gap_bend[c]};
    for (j in 1:3) {
      target += normal_lupdf(own[j][2:n_country] | own[j][1:(n_country - 1)], roughness[j + 2])
                + normal_lupdf(sum(own[j]) / sqrt(n_country) | 0, magnitude[j + 2]);
    }
    gap[c] ~ normal(0, gap_spread);
    gap_trend[c] ~ normal(0, trend_spread);
    period[c] ~ normal(0, period_step[c]);
    vector[n_ages] gamma = country_basis * gap[c];
    vector[n_ages] delta = country_basis * gap_trend[c];
    vector[n_ages] lambda = country_basis * gap_bend[c];
    vector[n_years] kappa = period_basis * period[c];
    for (t in 1:n_years) {
      for (x in 1:n_ages) {
        if (exposure[c, t, x] > 0) {
          real log_rate = level[x] + slope[x] * time[t] + kappa[t]
                          + gamma[x] * exp(delta[x] * time[t] + lambda[x] * square(time[t]));
          deaths[c, t, x] ~ neg_binomial_2_log(log(exposure[c, t, x]) + log_rate,
                                               exp(log_dispersion));
        }
      }
    }
  }
}
