-- +goose Up

ALTER TABLE documents ADD COLUMN first_end     INTEGER NOT NULL DEFAULT 0;
ALTER TABLE documents ADD COLUMN last_boundary INTEGER NOT NULL DEFAULT 0;
ALTER TABLE documents ADD COLUMN is_temporary  INTEGER NOT NULL DEFAULT 0;
UPDATE documents SET last_boundary = 253402300799000 WHERE group_id IS NOT NULL AND instr(body, CAST('validity' AS BLOB)) > 0;
UPDATE documents SET is_temporary = 1 WHERE group_id IS NOT NULL AND instr(body, CAST('on-network-temporary' AS BLOB)) > 0;
CREATE INDEX documents_by_end ON documents (first_end, group_id) WHERE first_end > 0;
CREATE INDEX documents_by_boundary ON documents (last_boundary) WHERE last_boundary > 0;
CREATE INDEX temporary_groups ON documents (group_id) WHERE is_temporary;

ALTER TABLE changes ADD COLUMN request      INTEGER NOT NULL DEFAULT 0;
ALTER TABLE changes ADD COLUMN request_rows INTEGER NOT NULL DEFAULT 0;
ALTER TABLE changes ADD COLUMN undoes       INTEGER NOT NULL DEFAULT 0;
ALTER TABLE changes ADD COLUMN title        BLOB    NOT NULL DEFAULT x'';
ALTER TABLE changes ADD COLUMN account      BLOB    NOT NULL DEFAULT x'';
ALTER TABLE changes ADD COLUMN summary      BLOB    NOT NULL DEFAULT x'';
CREATE INDEX changes_by_author ON changes (author, revision);
CREATE INDEX changes_undescribed ON changes (revision) WHERE request = 0;

CREATE TABLE mentions (
    member   TEXT    NOT NULL,
    revision INTEGER NOT NULL,
    PRIMARY KEY (member, revision)
) WITHOUT ROWID;
