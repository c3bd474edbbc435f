"""What the HTK, HTS and hts_engine backends share: finding and running programs, and their
files."""
