"""Recipes that turn public recordings into corpora."""
