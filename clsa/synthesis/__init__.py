"""From a voice and phones in context to speech parameters and sound."""
