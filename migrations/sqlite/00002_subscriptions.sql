-- +goose Up

CREATE TABLE replicas (
    id          TEXT PRIMARY KEY,
    address     TEXT    NOT NULL,
    alive_until INTEGER NOT NULL
);

CREATE TABLE subscriptions (
    id         TEXT PRIMARY KEY,
    replica    TEXT REFERENCES replicas ON DELETE SET NULL,
    subscriber TEXT    NOT NULL,
    expires    INTEGER NOT NULL,
    request    INTEGER NOT NULL,
    ceiling    INTEGER NOT NULL,
    terms      BLOB    NOT NULL,
    progress   BLOB    NOT NULL
);
CREATE INDEX subscriptions_by_replica ON subscriptions (replica);
CREATE INDEX subscriptions_by_subscriber ON subscriptions (subscriber);

CREATE TABLE handovers (
    replica      TEXT    NOT NULL REFERENCES replicas ON DELETE CASCADE,
    subscription TEXT    NOT NULL,
    request      INTEGER NOT NULL,
    PRIMARY KEY (replica, subscription, request)
);
