"""The definition of a model: its terms, bases, priors and likelihood, and the variants."""
