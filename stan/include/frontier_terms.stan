// The frontier, and each population's positive deviation at t = 0, with their priors. They take
// the first 6 + n_country scales.
matrix[n_frontier, 2] frontier = to_matrix(shared, n_frontier, 2);
matrix[n_country, n_populations] gap = softness * log1p_exp(own[1:n_country] / softness);
target += sum(log_inv_logit(own[1:n_country] / softness)) - hold * sum(gap);

target += smoothness_log_density(frontier[:, 1:1], scale[1], scale[2])
          + smoothness_log_density(frontier[:, 2:2], scale[3], scale[4])
          + smoothness_log_density(gap, scale[5], scale[6])
          + shrinkage_log_density(gap, scale[7:(6 + n_country)])
          + half_normal_log_density(scale[1:2], 5) + half_normal_log_density(scale[3:4], 0.5)
          + half_normal_log_density(scale[5:6], 5);

matrix[n_ages, 2] frontier_curves = frontier_basis * frontier;
frontier_curves[:, 1] -= log_dispersion;
// Adding log(gap) to h costs less than multiplying every cell by it.
matrix[n_ages, n_populations] log_gap = log(country_basis * gap);
