-- A test's clips are in the folder listening/CODE. Its design never changes.
CREATE TABLE listening_tests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    code TEXT NOT NULL UNIQUE,
    design TEXT NOT NULL
);
-- `code` tells a listener's answer files from those of another with the same name.
CREATE TABLE listeners (
    id INTEGER PRIMARY KEY,
    test INTEGER NOT NULL REFERENCES listening_tests ON DELETE CASCADE,
    code TEXT NOT NULL,
    number INTEGER NOT NULL,
    name TEXT NOT NULL,
    listener_group TEXT NOT NULL,
    counted INTEGER NOT NULL DEFAULT 1,
    UNIQUE (test, code)
);
CREATE TABLE answers (
    listener INTEGER NOT NULL REFERENCES listeners ON DELETE CASCADE,
    position INTEGER NOT NULL,
    answer TEXT NOT NULL,
    plays INTEGER NOT NULL,
    time_ms INTEGER NOT NULL,
    PRIMARY KEY (listener, position)
);
