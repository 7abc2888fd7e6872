"""Speech recognition by monophone GMM-HMMs: training from flat or seeded starts, decoding and scoring."""
