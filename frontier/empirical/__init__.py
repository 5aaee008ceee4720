"""The empirical frontier, which is read off the counts without a model."""
