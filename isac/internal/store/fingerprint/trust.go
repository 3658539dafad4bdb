package fingerprint

import (
	"fmt"
	"go/ast"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

// This file lists what the source analysis understands. Everything else makes it distrust the code.

// doubtAbout says why the source may not determine the value of a name, or returns "".
func (c *cellSource) doubtAbout(name string) string {
	if importPath, imported := c.imports[name]; imported && isStable(importPath) && !onlyComputes(importPath) {
		return fmt.Sprintf("your code uses the package %s, which can read data from outside the program", importPath)
	}
	if c.variables[name] && !c.neverChanges(name) {
		return fmt.Sprintf("your code reads the variable %s, which may change; make it a constant, or a field of your solver", name)
	}
	return ""
}

// neverChanges reports whether a variable has an initial value, and every use of it only reads that value.
func (c *cellSource) neverChanges(variable string) bool {
	isScalar := true
	for _, declaration := range c.declarations[variable] {
		spec, ok := declaration.(*ast.ValueSpec)
		if !ok || len(spec.Values) == 0 {
			return false
		}
		isScalar = isScalar && spec.Type == nil && !slices.ContainsFunc(spec.Values, func(value ast.Expr) bool { return !c.isScalar(value) })
	}
	return !slices.ContainsFunc(c.uses[variable], func(u use) bool { return !u.computes() && (!isScalar || !u.copies()) })
}

// isScalar reports whether an expression is certainly a number, a text or the empty context. A copy
// of such a value shares no memory with it.
func (c *cellSource) isScalar(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.BasicLit, *ast.BinaryExpr:
		return true
	case *ast.Ident:
		return e.Name == "true" || e.Name == "false"
	case *ast.ParenExpr:
		return c.isScalar(e.X)
	case *ast.UnaryExpr:
		return e.Op == token.SUB || e.Op == token.ADD
	case *ast.SelectorExpr:
		return c.imports[rootName(e)] == "math"
	case *ast.CallExpr:
		name := rootName(e.Fun)
		return c.imports[name] == "math" || c.imports[name] == "context" && len(e.Args) == 0 || slices.Contains([]string{"float64", "int", "uint64"}, name)
	}
	return false
}

// A use is one place where a name stands: as x, or as the start of a longer operand such as x.f[i].
type use struct {
	operand ast.Node
	parent  ast.Node
}

// noteUses records every use of a name in a file.
func (c *cellSource) noteUses(file *ast.File) {
	ast.PreorderStack(file, nil, func(node ast.Node, outer []ast.Node) bool {
		id, ok := node.(*ast.Ident)
		if !ok || !isOperand(id, outer[len(outer)-1]) {
			return true
		}
		i := len(outer) - 1
		for ; extends(outer[i], node); i-- {
			node = outer[i]
		}
		c.uses[id.Name] = append(c.uses[id.Name], use{node, outer[i]})
		return true
	})
}

// isOperand is false for a name that is being declared, and for the f of x.f.
func isOperand(id *ast.Ident, parent ast.Node) bool {
	switch p := parent.(type) {
	case *ast.SelectorExpr:
		return p.Sel != id
	case *ast.ValueSpec:
		return !slices.Contains(p.Names, id)
	case *ast.AssignStmt:
		return p.Tok != token.DEFINE || !slices.Contains(p.Lhs, ast.Expr(id))
	case *ast.Field, *ast.FuncDecl:
		return false
	}
	return true
}

// extends reports whether parent is x.f, x[i] or (x), where x is the operand.
func extends(parent, operand ast.Node) bool {
	switch p := parent.(type) {
	case *ast.SelectorExpr, *ast.ParenExpr:
		return true
	case *ast.IndexExpr:
		return p.X == operand
	}
	return false
}

// computes reports whether the use is arithmetic, a comparison, an index or len. None of these can
// change the variable, or keep a reference to it.
func (u use) computes() bool {
	switch p := u.parent.(type) {
	case *ast.BinaryExpr, *ast.IndexExpr:
		return true
	case *ast.UnaryExpr:
		return p.Op == token.SUB || p.Op == token.NOT
	case *ast.CallExpr:
		return rootName(p.Fun) == "len"
	}
	return false
}

// copies reports whether the use only copies the value, which is harmless if it shares no memory.
func (u use) copies() bool {
	switch p := u.parent.(type) {
	case *ast.AssignStmt:
		return !slices.ContainsFunc(p.Lhs, func(target ast.Expr) bool { return target == u.operand })
	case *ast.RangeStmt:
		return p.X == u.operand || p.Tok == token.DEFINE
	case *ast.CallExpr, *ast.CompositeLit, *ast.KeyValueExpr, *ast.ReturnStmt, *ast.ValueSpec, *ast.IfStmt, *ast.SwitchStmt, *ast.CaseClause, *ast.SliceExpr:
		return true
	}
	return false
}

var libraryPath = reflect.TypeFor[isac.Scenario]().PkgPath()

// onlyComputes reports whether a package's results depend on its arguments alone.
func onlyComputes(importPath string) bool {
	return within(importPath, libraryPath, "gonum.org/v1/gonum") && !within(importPath, libraryPath+"/exchange") ||
		within(importPath, strings.Fields("bytes cmp container context errors fmt iter maps math slices sort strconv strings sync unicode")...)
}

// isStable reports whether a package is the standard library's, this library's
// or one of those it brings along, rather than one that the user is editing.
func isStable(importPath string) bool {
	return within(importPath, libraryPath, "gonum.org/v1", "github.com/go-gota/gota", "github.com/janpfeifer/gonb") || within(importPath, standardRoots...)
}

// standardRoots are the top folders of the standard library. They are listed because the name of a
// user's module, like theirs, may have no dot.
var standardRoots = strings.Fields(`archive bufio bytes cmp compress container context crypto database debug embed encoding errors expvar
	flag fmt go hash html image index io iter log maps math mime net os path plugin reflect regexp runtime slices sort strconv strings
	structs sync syscall testing text time unicode unique unsafe weak`)

// within reports whether a package is one of the roots, or lies below one.
func within(importPath string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(importPath+"/", root+"/") })
}
