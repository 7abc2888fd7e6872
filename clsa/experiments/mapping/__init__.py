"""The experiments of Liang and Dines: state mappings and regression classes over speaker groups."""
