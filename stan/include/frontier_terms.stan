// The frontier, and each population's positive deviation at t = 0, with their priors.
vector[n_frontier] level = head(shared, n_frontier);
vector[n_frontier] slope = tail(shared, n_frontier);
matrix[n_country, n_populations] free_gap = rows_from(own, 1, n_country);
real level_roughness = scale[1];
real level_size = scale[2];
real slope_roughness = scale[3];
real slope_size = scale[4];
real gap_roughness = scale[5];
real gap_size = scale[6];
vector[n_country] gap_spread = segment(scale, gap_spreads_at, n_country);

// The softplus that keeps the gap positive, and its Jacobian.
matrix[n_country, n_populations] gap = softness * log1p_exp(free_gap / softness);
target += sum(log_inv_logit(free_gap / softness));

target += smooth_curves_log_density(to_matrix(level), level_roughness, level_size, curve_prior_sd)
          + smooth_curves_log_density(to_matrix(slope), slope_roughness, slope_size,
                                      slope_prior_sd)
          + smooth_curves_log_density(gap, gap_roughness, gap_size, curve_prior_sd)
          + shrinkage_log_density(gap, gap_spread, spread_prior_rate)
          - gap_pull * sum(gap);

matrix[n_ages, 2] frontier_curves
    = append_col(frontier_basis * level - log_dispersion, frontier_basis * slope);
// Adding log(gap) to h costs less than multiplying every cell by it.
matrix[n_ages, n_populations] log_gap = log(country_basis * gap);
