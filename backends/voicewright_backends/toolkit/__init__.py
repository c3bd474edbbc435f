"""What driving HTK, HTS and hts_engine has in common: finding, running and reading them."""
