-- What the aligner has to say about a take's automatic layer.
CREATE TABLE doubts (
    take INTEGER PRIMARY KEY REFERENCES takes,
    score REAL NOT NULL,
    places TEXT NOT NULL
);
-- The phones of a checked take, as an aligner that was not shown its times placed them.
CREATE TABLE held_out (
    take INTEGER PRIMARY KEY REFERENCES takes,
    phones TEXT NOT NULL
);
CREATE TABLE rounds (
    id INTEGER PRIMARY KEY,
    inputs TEXT NOT NULL,
    recordings INTEGER NOT NULL,
    speech_s REAL NOT NULL,
    aligned REAL NOT NULL,
    shifted REAL NOT NULL,
    refined REAL NOT NULL
);
CREATE TABLE assignments (
    take INTEGER NOT NULL REFERENCES takes,
    person TEXT NOT NULL,
    stem TEXT NOT NULL,
    sent TEXT NOT NULL,
    PRIMARY KEY (take, person)
);
-- TextGrids that were opened in Praat, and the digest that each had when it was last read.
CREATE TABLE praat_files (
    take INTEGER PRIMARY KEY REFERENCES takes,
    digest TEXT NOT NULL
);
