package fingerprint

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
)

// cellSource is the program that GoNB composed for the running cell. It is
// searched by name, without scopes, which can only make a solver seem to depend
// on more than it does.
type cellSource struct {
	declarations map[string][]ast.Node // methods are filed under their type
	variables    map[string]bool
	uses         map[string][]use
	imports      map[string]string // path by package name
	literals     []literal
}

func parseCell(dir string) (*cellSource, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	c := &cellSource{map[string][]ast.Node{}, map[string]bool{}, map[string][]use{}, map[string]string{}, nil}
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".go") {
			continue
		}
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, filepath.Join(dir, entry.Name()), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		for _, declaration := range file.Decls {
			c.declare(declaration)
			c.noteLiterals(files, declaration)
		}
		c.noteUses(file)
	}
	return c, nil
}

func (c *cellSource) declare(declaration ast.Decl) {
	file := func(name string) { c.declarations[name] = append(c.declarations[name], declaration) }
	switch d := declaration.(type) {
	case *ast.FuncDecl:
		if d.Recv != nil && len(d.Recv.List) > 0 {
			file(rootName(d.Recv.List[0].Type))
		} else {
			file(d.Name.Name)
		}
	case *ast.GenDecl:
		for _, spec := range d.Specs {
			switch s := spec.(type) {
			case *ast.ImportSpec:
				importPath := strings.Trim(s.Path.Value, "\"`")
				name := path.Base(strings.TrimSuffix(importPath, "/v2"))
				if s.Name != nil {
					name = s.Name.Name
				}
				c.imports[name] = importPath
			case *ast.TypeSpec:
				c.declarations[s.Name.Name] = append(c.declarations[s.Name.Name], s)
			case *ast.ValueSpec:
				for _, name := range s.Names {
					c.variables[name.Name] = d.Tok == token.VAR
					if d.Tok == token.CONST {
						file(name.Name) // the whole group, since iota counts in it
					} else {
						c.declarations[name.Name] = append(c.declarations[name.Name], s)
					}
				}
			}
		}
	}
}

// rootName returns the x of x, *x, x.f and x[i].
func rootName(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.StarExpr:
		return rootName(e.X)
	case *ast.ParenExpr:
		return rootName(e.X)
	case *ast.SelectorExpr:
		return rootName(e.X)
	case *ast.IndexExpr:
		return rootName(e.X)
	case *ast.SliceExpr:
		return rootName(e.X)
	case *ast.IndexListExpr:
		return rootName(e.X)
	}
	return ""
}

// reach digests the declarations that the types and functions lead to, without comments
// or layout. Complete is false if the cell may use code that it does not show;
// doubt says why the declarations may not determine the results, or is empty.
func (c *cellSource) reach(types []reflect.Type, functions []function) (code string, complete bool, doubt string) {
	complete = true
	if importPath, found := c.imports["."]; found {
		doubt = fmt.Sprintf("the cell imports %s with a dot, which hides where its names are used", importPath)
	}
	for _, importPath := range c.imports {
		complete = complete && isStable(importPath)
	}
	reached := map[string]bool{"_": true}
	var follow func(string)
	follow = func(name string) {
		if reached[name] {
			return
		}
		reached[name] = true
		doubt = cmp.Or(doubt, c.doubtAbout(name))
		for _, node := range c.declarations[name] {
			eachName(node, follow)
		}
	}
	follow("init")
	for _, t := range types {
		if t.PkgPath() == "main" {
			complete = complete && c.declarations[t.Name()] != nil
			follow(t.Name())
		}
	}
	var text bytes.Buffer
	for _, f := range functions {
		if importPath, name := f.split(); f.declared() {
			if importPath == "main" {
				complete = complete && c.declarations[name] != nil
				follow(name)
			}
		} else if node := c.selfContained(f); node != nil && printer.Fprint(&text, token.NewFileSet(), node) == nil {
			eachName(node, follow)
		} else {
			doubt = cmp.Or(doubt, mayCapture)
		}
	}

	for _, name := range slices.Sorted(maps.Keys(reached)) {
		fmt.Fprintln(&text, name, c.imports[name])
		for _, node := range c.declarations[name] {
			if name != "_" && printer.Fprint(&text, token.NewFileSet(), node) != nil {
				complete = false
			}
		}
	}
	return Digest(text.Bytes()), complete, doubt
}
