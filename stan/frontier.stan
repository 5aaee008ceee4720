// Hilton et al.'s frontier model. The time basis of h is data, so this program serves `linear`,
// `quadratic` and `surface`:
//   log m = level(x) + slope(x) t + gap_c(x) exp(h_c(x, t)) + period_c(t)
functions {
  #include include/functions.stan
}
data {
  #include include/data.stan
  #include include/shared_data.stan
  #include include/paper_data.stan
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
  matrix[n_change + 1, n_years] change_time
      = append_col(rep_vector(1, n_years), change_time_basis)';
  matrix[2, n_years] line = append_col(rep_vector(1, n_years), time)';
  int n_change_coefficients = n_country * n_change;

  // Where each term begins in a population's column of `own`, and where its scales begin.
  #include include/frontier_places.stan
  int change_at = after_gap;
  int period_at = change_at + n_change_coefficients;
  int change_scales_at = after_gap_scales;
  int trend_spreads_at = change_scales_at + 2;
  int bend_scales_at = trend_spreads_at + n_country;

  matrix[n_change_coefficients, n_populations] change_centre
      = rows_from(to_matrix(tail(centre, n_own * n_populations), n_own, n_populations),
                  change_at, n_change_coefficients);
}
parameters {
  #include include/parameters.stan
}
model {
  #include include/whitening.stan
  #include include/shared_whitening.stan
  #include include/frontier_terms.stan

  // The coefficients of h: a curve over age for each function of its time basis, end to end.
  matrix[n_change_coefficients, n_populations] change
      = rows_from(own, change_at, n_change_coefficients);
  matrix[n_period, n_populations] period = rows_from(own, period_at, n_period);
  vector[n_populations] period_step = tail(scale, n_populations);

  if (is_surface) {
    // The surface's age basis absorbs the smoothness prior, so its coefficients are independent.
    real gap_surface_step = scale[change_scales_at];
    target += spread_log_density(to_vector(change), gap_surface_step)
              + one_half_normal_log_density(gap_surface_step, curve_prior_sd);
  } else {
    // Straighten the ridge between the gap and h: see frontier/inference/straightening.py.
    for (c in 1:n_populations) {
      vector[n_country] root_growth = sqrt(growth[c] * gap[:, c]);
      vector[n_change_coefficients] displacement = change[:, c] - change_centre[:, c];
      change[:, c] = change_centre[:, c]
                     + displacement ./ to_vector(rep_matrix(root_growth, n_change));
      target += -n_change * sum(log(root_growth));
    }

    // The linear term is shrunk as well as smoothed; the quadratic one is only smoothed.
    matrix[n_country, n_populations] gap_trend = rows_from(change, 1, n_country);
    real gap_trend_roughness = scale[change_scales_at];
    real gap_trend_size = scale[change_scales_at + 1];
    vector[n_country] gap_trend_spread = segment(scale, trend_spreads_at, n_country);
    target += smooth_curves_log_density(gap_trend, gap_trend_roughness, gap_trend_size,
                                        curve_prior_sd)
              + shrinkage_log_density(gap_trend, gap_trend_spread, spread_prior_rate);
    if (n_change == 2) {
      matrix[n_country, n_populations] gap_bend = rows_from(change, n_country + 1, n_country);
      real gap_bend_roughness = scale[bend_scales_at];
      real gap_bend_size = scale[bend_scales_at + 1];
      target += smooth_curves_log_density(gap_bend, gap_bend_roughness, gap_bend_size,
                                          curve_prior_sd);
    }
  }
  target += period_log_density(period, period_step, step_prior_sd);

  matrix[n_ages, 3] by_age = append_col(frontier_curves, rep_vector(1, n_ages));
  matrix[n_years, n_populations] period_effect = period_basis * period;
  for (c in 1:n_populations) {
    matrix[n_ages, n_change] change_curves
        = change_age_basis * to_matrix(change[:, c], n_country, n_change);
    matrix[n_ages, n_years] log_odds
        = by_age * append_row(line, period_effect[:, c]')
          + exp(append_col(log_gap[:, c], change_curves) * change_time);
    target += deaths_log_likelihood(to_vector(log_odds), dispersion, deaths[c],
                                    inverse_exposure[c]);
  }
}
