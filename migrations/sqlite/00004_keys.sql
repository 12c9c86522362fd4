-- +goose Up

ALTER TABLE changes ADD COLUMN keeps_members INTEGER NOT NULL DEFAULT 0;

CREATE TABLE key_secret (
    singleton   INTEGER PRIMARY KEY,
    fingerprint TEXT NOT NULL
);

CREATE TABLE group_keys (
    group_id    TEXT    NOT NULL,
    number      INTEGER NOT NULL,
    key_id      INTEGER NOT NULL,
    salt        TEXT    NOT NULL,
    fingerprint TEXT    NOT NULL,
    cause       TEXT    NOT NULL,
    made        INTEGER NOT NULL,
    revision    INTEGER NOT NULL,
    nonce       TEXT    NOT NULL,
    activation  INTEGER NOT NULL,
    expiry      INTEGER NOT NULL,
    PRIMARY KEY (group_id, number)
) WITHOUT ROWID;
CREATE INDEX group_keys_by_time ON group_keys (made);
