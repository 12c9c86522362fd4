-- +goose Up

-- The replicas that serve SIP. One whose lease ends is deleted, which frees its subscriptions.
CREATE TABLE replicas (
    id          text PRIMARY KEY,
    address     text   NOT NULL,
    alive_until bigint NOT NULL
);

CREATE TABLE subscriptions (
    id         text PRIMARY KEY,
    replica    text REFERENCES replicas ON DELETE SET NULL,
    subscriber text   NOT NULL,
    expires    bigint NOT NULL,
    request    bigint NOT NULL,
    ceiling    bigint NOT NULL,
    terms      bytea  NOT NULL,
    progress   bytea  NOT NULL
);
CREATE INDEX subscriptions_by_replica ON subscriptions (replica);
CREATE INDEX subscriptions_by_subscriber ON subscriptions (subscriber);

-- Word for a replica that another has answered a refresh of its subscription.
CREATE TABLE handovers (
    replica      text   NOT NULL REFERENCES replicas ON DELETE CASCADE,
    subscription text   NOT NULL,
    request      bigint NOT NULL,
    PRIMARY KEY (replica, subscription, request)
);
