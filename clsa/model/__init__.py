"""Voices, streams, trees, questions, and their files."""
