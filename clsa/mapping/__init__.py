"""State mapping between two voices by Kullback-Leibler divergence."""
