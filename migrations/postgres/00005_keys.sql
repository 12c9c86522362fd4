-- +goose Up

-- True if the change is known to have taken nobody out of any group, so that no key's check need look at it.
ALTER TABLE changes ADD COLUMN keeps_members boolean NOT NULL DEFAULT false;

-- A digest of the secret that all keys are derived from. There is at most one row.
CREATE TABLE key_secret (
    singleton   integer PRIMARY KEY,
    fingerprint text NOT NULL
);

-- No key is here: each is derived from its salt and the secret, which is in the data directory.
CREATE TABLE group_keys (
    group_id    text COLLATE "C" NOT NULL,
    -- A group's keys are numbered in order, so only one replica can make the next.
    number      bigint NOT NULL,
    key_id      bigint NOT NULL,
    salt        text   NOT NULL,
    fingerprint text   NOT NULL,
    cause       text   NOT NULL,
    -- The time, and the position in the log, at which it was made.
    made        bigint NOT NULL,
    revision    bigint NOT NULL,
    nonce       text   NOT NULL,
    activation  bigint NOT NULL,
    expiry      bigint NOT NULL,
    PRIMARY KEY (group_id, number)
);
CREATE INDEX group_keys_by_time ON group_keys (made);
