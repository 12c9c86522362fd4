-- +goose Up

-- The same tables as in ../postgres, which has the reasons.

CREATE TABLE head (
    revision INTEGER NOT NULL,
    nonce    TEXT    NOT NULL
);
INSERT INTO head VALUES (0, '');

CREATE TABLE documents (
    path     TEXT PRIMARY KEY,
    xui      TEXT    NOT NULL,
    group_id TEXT UNIQUE,
    revision INTEGER NOT NULL,
    nonce    TEXT    NOT NULL,
    modified INTEGER NOT NULL,
    label    BLOB    NOT NULL,
    services INTEGER NOT NULL,
    body     BLOB    NOT NULL
);
CREATE INDEX documents_by_xui ON documents (xui, group_id);

CREATE TABLE memberships (
    member TEXT NOT NULL,
    holder TEXT NOT NULL,
    PRIMARY KEY (member, holder)
) WITHOUT ROWID;

CREATE TABLE changes (
    revision INTEGER PRIMARY KEY,
    nonce    TEXT    NOT NULL,
    path     TEXT    NOT NULL,
    group_id TEXT    NOT NULL,
    kind     TEXT    NOT NULL,
    author   TEXT    NOT NULL,
    made     INTEGER NOT NULL,
    previous_revision INTEGER NOT NULL,
    previous_nonce    TEXT    NOT NULL,
    start    INTEGER NOT NULL,
    removed  BLOB    NOT NULL,
    inserted BLOB    NOT NULL
);
CREATE INDEX changes_by_path ON changes (path, revision);
CREATE INDEX changes_by_group ON changes (group_id, revision);
