-- The digest of what each source, such as an imported folder, last said of a subject, such as a
-- recording's text.
CREATE TABLE received (
    subject TEXT NOT NULL,
    source TEXT NOT NULL,
    digest TEXT NOT NULL,
    PRIMARY KEY (subject, source)
);
