"""From text to phones, syllables, full-context labels and questions."""
