-- +goose Up

-- With the default, pglz, compressing a large group is most of what a write costs.
-- +goose StatementBegin
DO $$
BEGIN
    EXECUTE 'ALTER TABLE documents ALTER COLUMN body SET COMPRESSION lz4';
    EXECUTE 'ALTER TABLE changes ALTER COLUMN removed SET COMPRESSION lz4, ALTER COLUMN inserted SET COMPRESSION lz4';
EXCEPTION WHEN feature_not_supported OR syntax_error THEN
    RAISE NOTICE 'this PostgreSQL has no lz4';
END
$$;
-- +goose StatementEnd
