"""Text to phones in context."""
