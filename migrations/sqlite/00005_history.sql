-- +goose Up

ALTER TABLE changes ADD COLUMN outline        BLOB    NOT NULL DEFAULT x'';
ALTER TABLE changes ADD COLUMN irreversible   INTEGER NOT NULL DEFAULT 0;
ALTER TABLE changes ADD COLUMN self_contained INTEGER NOT NULL DEFAULT 0;
CREATE INDEX changes_not_self_contained ON changes (revision) WHERE NOT self_contained;

CREATE TABLE tombstones (
    name TEXT PRIMARY KEY
) WITHOUT ROWID;
