"""Analysis of speech into parameters, and vocoding of parameters into speech."""
