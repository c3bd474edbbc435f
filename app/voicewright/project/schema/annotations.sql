CREATE TABLE annotations (
    id INTEGER PRIMARY KEY,
    take INTEGER NOT NULL REFERENCES takes,
    author TEXT NOT NULL,
    checked INTEGER NOT NULL,
    digest TEXT NOT NULL,
    tiers TEXT NOT NULL,
    UNIQUE (take, author)
);
CREATE INDEX layers ON annotations (take, author, checked, digest);
CREATE TABLE verdicts (
    take INTEGER PRIMARY KEY REFERENCES takes,
    inputs TEXT NOT NULL,
    problem TEXT NOT NULL,
    misfit REAL,
    guessed TEXT NOT NULL
);
