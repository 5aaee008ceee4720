/** Return `count` rows of a matrix, starting at row `first`. */
matrix rows_from(matrix values, int first, int count) {
  return values[first:(first + count - 1)];
}

/**
 * Return one population's negative binomial log likelihood, for whole or fractional deaths. It
 * takes one exp and one log per cell, and leaves the terms that involve only the dispersion to
 * `dispersion_log_likelihood`.
 *
 * @param log_odds log rate - log dispersion, in each cell
 */
real deaths_log_likelihood(vector log_odds, real dispersion, data vector deaths,
                           data vector inverse_exposure) {
  vector[rows(deaths)] tail = log(inverse_exposure + exp(log_odds));
  return dot_product(deaths, log_odds) - dot_product(deaths, tail) - dispersion * sum(tail);
}

/** Return the log likelihood's terms in the dispersion alone, over all cells, up to a constant. */
real dispersion_log_likelihood(real dispersion, data real log_exposure_total, data vector nodes,
                               data vector node_weights) {
  return dot_product(node_weights, lgamma(nodes + dispersion) - lgamma(dispersion))
         - dispersion * log_exposure_total;
}

/** Return the log density of independent Normal(0, sd) values, up to a constant. */
real spread_log_density(vector values, real sd) {
  return -0.5 * dot_self(values) / square(sd) - rows(values) * log(sd);
}

/**
 * Return the log density of the smoothness prior on each column of spline coefficients. It is
 * Normal(0, roughness) on first differences, and Normal(0, magnitude) on their null space.
 */
real smoothness_log_density(matrix curves, real roughness, real magnitude) {
  int n = rows(curves);
  return spread_log_density(to_vector(curves[2:n] - curves[1:(n - 1)]), roughness)
         + spread_log_density((rep_row_vector(inv_sqrt(n), n) * curves)', magnitude);
}

/**
 * Return the log density of Normal(0, spread[y]) values in each row y, and of exponential priors on
 * the spreads. It includes the Jacobian, because the spreads are sampled as logs.
 */
real shrinkage_log_density(matrix curves, vector spread, real rate) {
  return -0.5 * dot_product(square(curves) * rep_vector(1, cols(curves)), inv_square(spread))
         - (cols(curves) - 1) * sum(log(spread)) - rate * sum(spread);
}

/** Return the log density of half-normal scales, with the Jacobian for sampling them as logs. */
real half_normal_log_density(vector scale, real sd) {
  return sum(log(scale)) - 0.5 * dot_self(scale) / square(sd);
}

/** Return `half_normal_log_density` for a single scale. */
real one_half_normal_log_density(real scale, real sd) {
  return log(scale) - 0.5 * square(scale / sd);
}

/** Return the log density of the smoothness prior and the half-normal priors of its two scales. */
real smooth_curves_log_density(matrix curves, real roughness, real magnitude, real prior_sd) {
  return smoothness_log_density(curves, roughness, magnitude)
         + one_half_normal_log_density(roughness, prior_sd)
         + one_half_normal_log_density(magnitude, prior_sd);
}

/** Return the log density of independent normal values with mean 0 and an sd for each column. */
real columns_log_density(matrix values, vector sd) {
  return -0.5 * (rep_row_vector(1, rows(values)) * square(values)) * inv_square(sd)
         - rows(values) * sum(log(sd));
}

/**
 * Return the log density of period effects, given in the eigenbasis of their random walk, and of
 * the half-normal prior on each column's step sd.
 */
real period_log_density(matrix effects, vector step_sd, real prior_sd) {
  return columns_log_density(effects, step_sd) + half_normal_log_density(step_sd, prior_sd);
}
