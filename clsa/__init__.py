"""Cross-lingual speaker adaptation for HSMM speech synthesis."""
