"""Metrics, cross-validation, tracking, reports and listening tests."""
