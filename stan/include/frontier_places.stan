// The frontier and the gap come first, both in a population's column of `own` and in `scale`.
int after_gap = 1 + n_country;
int gap_spreads_at = 7;  // after the roughness and size of level, slope and gap
int after_gap_scales = gap_spreads_at + n_country;
