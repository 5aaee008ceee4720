"""The English Life Tables method of Dodd et al. (2018)."""
