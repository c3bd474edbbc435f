"""Why a voice says a phone as it does: the decision tree's path, and outliers in its examples."""
