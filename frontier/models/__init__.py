"""What a model is: its terms, bases, priors and likelihood, and the variants."""
