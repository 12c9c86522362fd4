package testenv

import "testing"

func TestMain(m *testing.M) { Main(m) }

func TestEachDatabaseStartsEmpty(t *testing.T) {
	for range 2 {
		if err := execute(Postgres(t), "CREATE TABLE only_once ()"); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPrivateClusterKeepsItsDataAcrossAStop(t *testing.T) {
	c := PrivateCluster(t)
	if err := execute(c.URL(), "CREATE TABLE kept ()"); err != nil {
		t.Fatal(err)
	}
	c.Stop(t)
	if execute(c.URL(), "SELECT 1") == nil {
		t.Fatal("a stopped cluster answers")
	}
	c.Start(t)
	if err := execute(c.URL(), "SELECT FROM kept"); err != nil {
		t.Fatal(err)
	}
}
