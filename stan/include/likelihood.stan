target += deaths_log_likelihood(log_odds, log_dispersion, deaths, inverse_exposure,
                                log_exposure_total, nodes, node_weights);
