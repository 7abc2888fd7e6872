"""Average voices: starts, re-estimation, tree clustering and speaker-adaptive training."""
