"""Training recognisers: the comparison of starts, and the recognisers that ship."""
