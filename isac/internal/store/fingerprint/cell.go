package fingerprint

import (
	"bytes"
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

	"example.com/polarisac/isac"
)

// cellSource is the program that GoNB composed for the running cell. It is
// searched by name, without scopes, which can only make a solver seem to depend
// on more than it does.
type cellSource struct {
	declarations map[string][]ast.Node // methods are filed under their type
	variables    map[string]bool
	changed      map[string]bool   // assigned to, or address taken, anywhere
	imports      map[string]string // path by package name
	literals     []literal
}

func parseCell(dir string) (*cellSource, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	c := &cellSource{map[string][]ast.Node{}, map[string]bool{}, map[string]bool{}, map[string]string{}, nil}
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
		ast.Inspect(file, c.noteChange)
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

func (c *cellSource) noteChange(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.AssignStmt:
		for _, target := range n.Lhs {
			c.changed[rootName(target)] = c.changed[rootName(target)] || n.Tok != token.DEFINE
		}
	case *ast.RangeStmt:
		if n.Tok == token.ASSIGN {
			c.changed[rootName(n.Key)], c.changed[rootName(n.Value)] = true, true
		}
	case *ast.CallExpr:
		if slices.Contains([]string{"copy", "clear", "delete"}, rootName(n.Fun)) && len(n.Args) > 0 {
			c.changed[rootName(n.Args[0])] = true
		}
	case *ast.IncDecStmt:
		c.changed[rootName(n.X)] = true
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			c.changed[rootName(n.X)] = true
		}
	}
	return true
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
// pinned is false if the solver reads a variable that changes, or the world outside.
func (c *cellSource) reach(types []reflect.Type, functions []function) (code string, complete, pinned bool) {
	complete, pinned = true, true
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
		if c.variables[name] && c.changed[name] || readsOutside(c.imports[name]) {
			pinned = false
		}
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
			pinned = false
		}
	}
	pinned = pinned && !c.sharesMemory(reached)

	for _, name := range slices.Sorted(maps.Keys(reached)) {
		fmt.Fprintln(&text, name, c.imports[name])
		for _, node := range c.declarations[name] {
			if name != "_" && printer.Fprint(&text, token.NewFileSet(), node) != nil {
				complete = false
			}
		}
	}
	return Digest(text.Bytes()), complete, pinned
}

// sharesMemory reports whether code outside the reached declarations names a reached variable that
// may hold a slice, map or pointer. It could change that through a call or another name.
func (c *cellSource) sharesMemory(reached map[string]bool) (shares bool) {
	for name, nodes := range c.declarations {
		if reached[name] {
			continue
		}
		for _, node := range nodes {
			for inner := range ast.Preorder(node) {
				if id, ok := inner.(*ast.Ident); ok && id.Name != "_" && reached[id.Name] && c.variables[id.Name] {
					shares = shares || slices.ContainsFunc(c.declarations[id.Name], mayHoldReference)
				}
			}
		}
	}
	return shares
}

// mayHoldReference is false for a variable made of plain numbers and text, or that is a context.
func mayHoldReference(declaration ast.Node) bool {
	for node := range ast.Preorder(declaration) {
		switch n := node.(type) {
		case *ast.ArrayType, *ast.MapType, *ast.StarExpr, *ast.CompositeLit:
			return true
		case *ast.CallExpr:
			if !slices.Contains([]string{"context", "math", "float64", "int"}, rootName(n.Fun)) {
				return true
			}
		}
	}
	return false
}

var libraryPath = reflect.TypeFor[isac.Scenario]().PkgPath()

// isStable reports whether a package is the standard library's, this library's
// or one of those it brings along, rather than one that the user is editing.
func isStable(importPath string) bool {
	for _, prefix := range []string{libraryPath, "gonum.org/v1", "github.com/go-gota/gota", "github.com/janpfeifer/gonb"} {
		if strings.HasPrefix(importPath+"/", prefix+"/") {
			return true
		}
	}
	first, _, _ := strings.Cut(importPath, "/")
	return slices.Contains(standardRoots, first)
}

// standardRoots are the parts of the standard library that a cell is likely to
// import. A user's module may have no dot in its name either, hence a list.
var standardRoots = strings.Fields("bufio bytes cmp container context encoding errors flag fmt html image io iter log maps math os path reflect regexp runtime slices sort strconv strings sync text time unicode")

func readsOutside(importPath string) bool {
	return slices.Contains([]string{"os", "os/exec", "flag", "time", libraryPath + "/exchange"}, importPath)
}
