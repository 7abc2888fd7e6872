"""Which frames belong to which states: HMM and HSMM recursions, and their statistics."""
