"""HMM voice training with the user's own copy of HTS, and synthesis with hts_engine."""
