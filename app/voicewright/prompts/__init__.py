"""From text to a script: sentences, units, selection and nonsense prompts."""
