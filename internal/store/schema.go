package store

import (
	"fmt"
	"strings"
)

// schemasWithTables selects the quoted names of the schemas on the search path that hold gms's tables, in the path's
// order. Tables that the role may not read belong to another installation.
const schemasWithTables = `SELECT quote_ident(n.nspname)
	FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place) JOIN pg_namespace n ON n.nspname = path.name
	WHERE 4 = (SELECT count(*) FROM pg_class c WHERE c.relnamespace = n.oid AND has_table_privilege(c.oid, 'SELECT')
		AND c.relname IN ('head', 'documents', 'memberships', 'changes'))
	ORDER BY place`

// enterSchema makes a migration on PostgreSQL work where the tables are. A query finds a table anywhere on the
// search path, but CREATE uses the first schema there, which changes when one is named after the role.
// A second set of tables that has been written to is an error, since the first would hide its documents.
func enterSchema(tx *transaction) error {
	var schemas []string
	err := tx.step(func() error {
		rows, err := tx.tx.QueryContext(tx.ctx, schemasWithTables)
		if err == nil {
			schemas, err = collect(rows, text)
		}
		return err
	})
	if err != nil || len(schemas) == 0 {
		return err
	}
	if len(schemas) > 1 {
		if err := refuseHiddenTables(tx, schemas); err != nil {
			return err
		}
	}
	return tx.run(ask("SELECT set_config('search_path', ?, true)", schemas[0]))
}

func refuseHiddenTables(tx *transaction, schemas []string) error {
	var sets []string
	hidesWrites := false
	for i, schema := range schemas {
		var revision, documents int64
		figures := fmt.Sprintf("SELECT revision, (SELECT count(*) FROM %s.documents) FROM %[1]s.head", schema)
		if err := tx.step(func() error { return tx.tx.QueryRowContext(tx.ctx, figures).Scan(&revision, &documents) }); err != nil {
			return err
		}
		hidesWrites = hidesWrites || i > 0 && revision > 0
		sets = append(sets, fmt.Sprintf("%s (revision %d, documents: %d)", schema, revision, documents))
	}
	if !hidesWrites {
		return nil
	}
	return fmt.Errorf("gms has tables in more than one schema of the search path: %s; nothing was changed; choose one with "+
		"search_path=SCHEMA in the database URL, or with ALTER ROLE CURRENT_USER SET search_path = SCHEMA", strings.Join(sets, " and "))
}
