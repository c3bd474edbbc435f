"""Training by the user's own copy of HTS, and speaking by hts_engine."""
