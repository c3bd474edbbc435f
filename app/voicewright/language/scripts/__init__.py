"""Reading each script by rule: a word's letters as symbols, for the pack's sound rules."""
