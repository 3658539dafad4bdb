package experiment

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"example.com/polarisac/isac"
)

// codeDigest identifies the code behind a user's solver, whose value holds the
// given types. Pinned is false when the code alone does not decide the results.
//
// In a program that is the digest of the executable. In a notebook each cell is
// a new executable, so there it is the digest of the declarations that the
// solver can reach, and its trials outlive the cell.
func codeDigest(types []reflect.Type) (code string, pinned bool) {
	if dir := os.Getenv("GONB_TMP_DIR"); dir != "" {
		if cell, err := parseCell(dir); err == nil {
			code, complete, pinned := cell.reach(types)
			if complete || !pinned {
				return code, pinned
			}
		}
	}
	code, err := executableDigest()
	return code, err == nil
}

var executableDigest = sync.OnceValues(func() (string, error) {
	name, err := os.Executable()
	if err != nil {
		return "", err
	}
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // only read
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return digest(sum.Sum(nil)), err
})

// cellSource is the program that GoNB composed for the running cell. It is
// searched by name, without scopes, which can only make a solver seem to depend
// on more than it does.
type cellSource struct {
	declarations map[string][]ast.Node // methods are filed under their type
	variables    map[string]bool
	changed      map[string]bool   // assigned to, or address taken, anywhere
	imports      map[string]string // path by package name
}

func parseCell(dir string) (*cellSource, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	c := &cellSource{map[string][]ast.Node{}, map[string]bool{}, map[string]bool{}, map[string]string{}}
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, entry.Name()), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		for _, declaration := range file.Decls {
			c.declare(declaration)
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
	case *ast.IndexListExpr:
		return rootName(e.X)
	}
	return ""
}

// reach digests the declarations that the types lead to, without comments or
// layout. Complete is false if the cell may use code that it does not show;
// pinned is false if the solver reads a variable that changes, or the world outside.
func (c *cellSource) reach(types []reflect.Type) (code string, complete, pinned bool) {
	complete, pinned = true, true
	for _, importPath := range c.imports {
		complete = complete && isStable(importPath)
	}
	reached := map[string]bool{"_": true}
	var visit func(ast.Node) bool
	follow := func(name string) {
		if reached[name] {
			return
		}
		reached[name] = true
		if c.variables[name] && c.changed[name] || readsOutside(c.imports[name]) {
			pinned = false
		}
		for _, node := range c.declarations[name] {
			ast.Inspect(node, visit)
		}
	}
	visit = func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.SelectorExpr:
			ast.Inspect(n.X, visit)
			return false
		case *ast.Ident:
			follow(n.Name)
		}
		return true
	}
	follow("init")
	for _, t := range types {
		if t.PkgPath() == "main" {
			complete = complete && c.declarations[t.Name()] != nil
			follow(t.Name())
		}
	}

	var text bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(reached)) {
		fmt.Fprintln(&text, name, c.imports[name])
		for _, node := range c.declarations[name] {
			if name != "_" && printer.Fprint(&text, token.NewFileSet(), node) != nil {
				complete = false
			}
		}
	}
	return digest(text.Bytes()), complete, pinned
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
