// Transform `white` into the scales, the dispersion and each population's own coefficients, and add
// the log Jacobian. A direction that depends on a prior widens and shifts with that prior's scale.
int n_free = n_shared + n_own * n_populations;
vector[n_scales + 1] hyper = hyper_centre + hyper_root * tail(white, n_scales + 1);
vector[n_scales] log_scale = head(hyper, n_scales);
vector[n_scales] scale = exp(log_scale);
real log_dispersion = hyper[n_scales + 1];
real dispersion = exp(log_dispersion);

vector[n_scales] tighter = expm1(2 * (head(hyper_centre, n_scales) - log_scale));
vector[n_free] width = inv_sqrt(1 + prior_share * tighter);
vector[n_free] moved = width .* (head(white, n_free) - width .* (prior_pull * tighter));
target += sum(log(width));

matrix[n_own, n_populations] own;
for (c in 1:n_populations) {
  int first = n_shared + (c - 1) * n_own + 1;
  own[:, c] = segment(centre, first, n_own) + own_root[c] * segment(moved, first, n_own);
}
target += normal_lupdf(log_dispersion | log_dispersion_mean, log_dispersion_sd)
          + dispersion_log_likelihood(dispersion, log_exposure_total, nodes, node_weights);
