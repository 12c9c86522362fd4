-- +goose Up

ALTER TABLE changes
    -- What a document's history says of the change; '' if that must be worked out from the versions.
    ADD COLUMN outline        bytea   NOT NULL DEFAULT '',
    -- Restoring the previous version would not undo the change.
    ADD COLUMN irreversible   boolean NOT NULL DEFAULT false,
    -- Whatever the document ceased to name is in mentions.
    ADD COLUMN self_contained boolean NOT NULL DEFAULT false;
CREATE INDEX changes_not_self_contained ON changes (revision) WHERE NOT self_contained;

-- The group IDs, or else the paths, of the documents whose deletion has been pruned from the log.
CREATE TABLE tombstones (
    name text COLLATE "C" PRIMARY KEY
);
