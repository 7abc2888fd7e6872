"""One file per verb: parse, call the API, print."""
