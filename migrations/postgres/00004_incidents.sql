-- +goose Up

-- What finds the groups that time matters to, without reading any. A time of 0 is none.
ALTER TABLE documents
    -- The earliest end of the group or of one of its entries.
    ADD COLUMN first_end     bigint  NOT NULL DEFAULT 0,
    -- No decision changes by time alone after this.
    ADD COLUMN last_boundary bigint  NOT NULL DEFAULT 0,
    ADD COLUMN is_temporary  boolean NOT NULL DEFAULT false;
-- These mark a few groups too many, which costs only a look at each.
UPDATE documents SET last_boundary = 253402300799000 WHERE group_id IS NOT NULL AND position('validity' IN body) > 0;
UPDATE documents SET is_temporary = true WHERE group_id IS NOT NULL AND position('on-network-temporary' IN body) > 0;
CREATE INDEX documents_by_end ON documents (first_end, group_id) WHERE first_end > 0;
CREATE INDEX documents_by_boundary ON documents (last_boundary) WHERE last_boundary > 0;
CREATE INDEX temporary_groups ON documents (group_id) WHERE is_temporary;

ALTER TABLE changes
    -- The rows of one request follow each other: request is the revision of the first. It is 0
    -- in a row that an earlier release wrote, until gms has worked out these columns for it.
    ADD COLUMN request      bigint NOT NULL DEFAULT 0,
    ADD COLUMN request_rows bigint NOT NULL DEFAULT 0,
    -- The request that this one reverted, or 0.
    ADD COLUMN undoes       bigint NOT NULL DEFAULT 0,
    ADD COLUMN title        bytea  NOT NULL DEFAULT '',
    -- The system user who ran a local command.
    ADD COLUMN account      bytea  NOT NULL DEFAULT '',
    ADD COLUMN summary      bytea  NOT NULL DEFAULT '';
CREATE INDEX changes_by_author ON changes (author, revision);
CREATE INDEX changes_undescribed ON changes (revision) WHERE request = 0;

-- The users whom each row of the log befell.
CREATE TABLE mentions (
    member   text COLLATE "C" NOT NULL,
    revision bigint NOT NULL,
    PRIMARY KEY (member, revision)
);
-- Only pruning uses it, and this kind costs a write next to nothing.
CREATE INDEX mentions_by_revision ON mentions USING brin (revision);
