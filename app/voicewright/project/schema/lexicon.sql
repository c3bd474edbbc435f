CREATE TABLE lexicon (id INTEGER PRIMARY KEY, word TEXT NOT NULL, phones TEXT NOT NULL);
CREATE INDEX words ON lexicon (word);
