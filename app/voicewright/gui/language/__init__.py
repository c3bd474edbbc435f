"""The Language page: phones, rules, the lexicon, and a place to try them."""
