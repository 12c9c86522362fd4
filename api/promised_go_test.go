package api_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv/promised"
)

func TestPromisedGoAPI(t *testing.T) {
	var lines promised.Lines
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err == nil && ast.FileExports(file) {
			goPackage{&lines, path.Join("api", filepath.ToSlash(filepath.Dir(name)))}.describe(file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	lines.Match(t, "go")
}

type goPackage struct {
	lines *promised.Lines
	path  string
}

func (p goPackage) add(parts ...string) { p.lines.Add("%s: %s", p.path, strings.Join(parts, " ")) }

// describe takes a file that is cut down to its exports.
func (p goPackage) describe(file *ast.File) {
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil {
				p.add("func", d.Name.Name+typeParameters(d.Type.TypeParams)+strings.TrimPrefix(written(d.Type), "func"))
			} else if receiver := written(d.Recv.List[0].Type); ast.IsExported(strings.TrimPrefix(receiver, "*")) {
				p.add("func", "("+receiver+")", d.Name.Name+strings.TrimPrefix(written(d.Type), "func"))
			}
		case *ast.GenDecl:
			for position, spec := range d.Specs {
				switch s := spec.(type) {
				case *ast.TypeSpec:
					p.describeType(s)
				case *ast.ValueSpec:
					p.describeValues(d.Tok, position, s)
				}
			}
		}
	}
}

func (p goPackage) describeType(s *ast.TypeSpec) {
	name := s.Name.Name + typeParameters(s.TypeParams)
	if s.Assign.IsValid() {
		name += " ="
	}
	structure, ok := s.Type.(*ast.StructType)
	if !ok {
		p.add("type", name, written(s.Type)) // an interface too, which a new method breaks
		return
	}
	p.add("type", name, "struct")
	for _, field := range structure.Fields.List {
		kind := written(field.Type)
		if field.Tag != nil {
			kind += " " + field.Tag.Value
		}
		if len(field.Names) == 0 {
			p.add("type", name, "embeds", kind)
		}
		for _, fieldName := range field.Names {
			p.add("type", name, "has", fieldName.Name, kind)
		}
	}
}

func (p goPackage) describeValues(keyword token.Token, position int, s *ast.ValueSpec) {
	for i, name := range s.Names {
		parts := []string{keyword.String(), name.Name}
		if s.Type != nil {
			parts = append(parts, written(s.Type))
		}
		if i < len(s.Values) {
			parts = append(parts, "=", written(s.Values[i]))
		} else if keyword == token.CONST {
			parts = append(parts, fmt.Sprint("at iota ", position))
		}
		p.add(parts...)
	}
}

func typeParameters(list *ast.FieldList) string {
	if list == nil {
		return ""
	}
	var parameters []string
	for _, field := range list.List {
		for _, name := range field.Names {
			parameters = append(parameters, name.Name+" "+written(field.Type))
		}
	}
	return "[" + strings.Join(parameters, ", ") + "]"
}

// written leaves out the names of parameters and results, on which no caller depends.
func written(e ast.Expr) string {
	ast.Inspect(e, func(n ast.Node) bool {
		if signature, ok := n.(*ast.FuncType); ok {
			signature.Params, signature.Results = unnamed(signature.Params), unnamed(signature.Results)
		}
		return true
	})
	return types.ExprString(e)
}

func unnamed(list *ast.FieldList) *ast.FieldList {
	if list == nil {
		return nil
	}
	var bare ast.FieldList
	for _, field := range list.List {
		for range max(1, len(field.Names)) {
			bare.List = append(bare.List, &ast.Field{Type: field.Type})
		}
	}
	return &bare
}
