"""Finding, checking and caching utterances."""
