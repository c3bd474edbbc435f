CREATE TABLE annotations (
    id INTEGER PRIMARY KEY,
    take INTEGER NOT NULL REFERENCES takes,
    author TEXT NOT NULL,
    checked INTEGER NOT NULL,
    digest TEXT NOT NULL,
    unclear INTEGER NOT NULL,
    tiers TEXT NOT NULL,
    UNIQUE (take, author)
);
CREATE INDEX layers ON annotations (take, author, checked, digest, unclear);
-- The automatic layer as it stood when a person first worked on the take.
CREATE TABLE proposals (
    take INTEGER PRIMARY KEY REFERENCES takes,
    tiers TEXT NOT NULL
);
CREATE TABLE verdicts (
    take INTEGER PRIMARY KEY REFERENCES takes,
    inputs TEXT NOT NULL,
    problem TEXT NOT NULL,
    misfit REAL,
    guessed TEXT NOT NULL
);
