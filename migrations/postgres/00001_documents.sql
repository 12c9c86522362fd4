-- +goose Up

-- Users' text is bytea, so that the database's encoding cannot change or refuse it.
-- Keys are ASCII, in byte order. Times are Unix milliseconds.

-- Every write locks this one row, so log order is commit order, with no holes.
CREATE TABLE head (
    revision bigint NOT NULL,
    nonce    text   NOT NULL
);
INSERT INTO head VALUES (0, '');

CREATE TABLE documents (
    path     text COLLATE "C" PRIMARY KEY,
    xui      text COLLATE "C" NOT NULL,
    group_id text COLLATE "C" UNIQUE,
    revision bigint NOT NULL,
    nonce    text   NOT NULL,
    modified bigint NOT NULL,
    -- What a list of groups is searched by.
    label    bytea  NOT NULL,
    services bigint NOT NULL,
    body     bytea  NOT NULL
);
CREATE INDEX documents_by_xui ON documents (xui, group_id);

CREATE TABLE memberships (
    member text COLLATE "C" NOT NULL,
    holder text COLLATE "C" NOT NULL,
    PRIMARY KEY (member, holder)
);

CREATE TABLE changes (
    revision bigint PRIMARY KEY,
    nonce    text   NOT NULL,
    path     text COLLATE "C" NOT NULL,
    group_id text COLLATE "C" NOT NULL,
    kind     text   NOT NULL,
    author   text   NOT NULL,
    made     bigint NOT NULL,
    -- The version that the change replaced; 0 and '' if it created the document.
    previous_revision bigint NOT NULL,
    previous_nonce    text   NOT NULL,
    start    bigint NOT NULL,
    removed  bytea  NOT NULL,
    inserted bytea  NOT NULL
);
CREATE INDEX changes_by_path ON changes (path, revision);
CREATE INDEX changes_by_group ON changes (group_id, revision);
