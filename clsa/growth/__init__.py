"""Phonological trees grown by minimum generation error (Liang and Dines, section III)."""
