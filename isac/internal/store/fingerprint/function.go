package fingerprint

import (
	"go/ast"
	"go/token"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strings"
)

// function is the code that a func value runs.
type function struct {
	name string // with its import path
	file string
	line int
}

func functionAt(pc uintptr) function {
	f := runtime.FuncForPC(pc)
	if f == nil {
		return function{}
	}
	file, line := f.FileLine(pc)
	return function{f.Name(), file, line}
}

// split returns the package and the rest of a function's name.
func (f function) split() (importPath, rest string) {
	name, _, _ := strings.Cut(f.name, "[") // type arguments may hold slashes
	dir, last := path.Split(name)
	pkg, _, _ := strings.Cut(last, ".")
	return dir + pkg, strings.TrimPrefix(f.name, dir+pkg+".")
}

// declared reports whether f is a plain function of its package. Any other may carry values that
// nothing can see: a literal those that it captures, a method value its receiver.
func (f function) declared() bool {
	importPath, rest := f.split()
	return token.IsIdentifier(rest) && importPath != "reflect"
}

// IsUsers reports whether a function, named as in a stack trace, is the user's own code.
func IsUsers(name string) bool {
	importPath, _ := function{name: name}.split()
	return !isStable(importPath) && !strings.HasPrefix(importPath, "internal/") && !strings.HasPrefix(importPath, "golang.org/x/")
}

// IsUsersType reports whether a type, or the type that it points to, is the user's own.
func IsUsersType(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return !isStable(t.PkgPath())
}

// literal is a function literal of a cell.
type literal struct {
	node        *ast.FuncLit
	within      ast.Decl
	file        string
	first, last int // lines
}

func (c *cellSource) noteLiterals(files *token.FileSet, within ast.Decl) {
	for node := range ast.Preorder(within) {
		if n, ok := node.(*ast.FuncLit); ok {
			start := files.Position(n.Pos())
			c.literals = append(c.literals, literal{n, within, path.Base(start.Filename), start.Line, files.Position(n.End()).Line})
		}
	}
}

// selfContained returns the source of a literal that captures nothing, and otherwise nil.
func (c *cellSource) selfContained(f function) *ast.FuncLit {
	importPath, rest := f.split()
	found := slices.DeleteFunc(slices.Clone(c.literals), func(l literal) bool {
		return l.file != path.Base(f.file) || f.line < l.first || f.line > l.last
	})
	if importPath != "main" || strings.HasSuffix(rest, "-fm") || len(found) != 1 || found[0].captures() {
		return nil
	}
	return found[0].node
}

// captures reports whether the literal uses a name that the function around it defines.
func (l literal) captures() (captures bool) {
	outer := map[string]bool{}
	ast.Inspect(l.within, func(node ast.Node) bool {
		for _, name := range definedBy(node) {
			outer[name] = true
		}
		inner, isLiteral := node.(*ast.FuncLit)
		return !isLiteral || inner.Pos() < l.node.Pos() && l.node.End() <= inner.End()
	})
	for node := range ast.Preorder(l.node.Type) {
		for _, parameter := range definedBy(node) {
			delete(outer, parameter)
		}
	}
	eachName(l.node, func(name string) { captures = captures || name != "_" && outer[name] })
	return captures
}

// definedBy returns the names that a node brings into scope.
func definedBy(node ast.Node) (names []string) {
	var identifiers []*ast.Ident
	switch n := node.(type) {
	case *ast.Field:
		identifiers = n.Names
	case *ast.ValueSpec:
		identifiers = n.Names
	case *ast.TypeSpec:
		names = []string{n.Name.Name}
	case *ast.RangeStmt:
		names = []string{rootName(n.Key), rootName(n.Value)}
	case *ast.AssignStmt:
		for _, target := range n.Lhs {
			names = append(names, rootName(target))
		}
	}
	for _, id := range identifiers {
		names = append(names, id.Name)
	}
	return names
}

// eachName visits the identifiers of a node, but for the f of x.f.
func eachName(node ast.Node, visit func(string)) {
	ast.Inspect(node, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.SelectorExpr:
			eachName(n.X, visit)
			return false
		case *ast.Ident:
			visit(n.Name)
		}
		return true
	})
}
