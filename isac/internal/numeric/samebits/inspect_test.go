package samebits

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const (
	module = "example.com/polarisac/"
	root   = "../../../.."
)

// A listing is what `go list` says of a package.
type listing struct {
	ImportPath, Export string
	GoFiles            []string
}

// inspect compiles the packages for a target. It returns, as "file:line:column: what", each place
// in them and in their imports from this module whose rounding depends on the processor.
func inspect(target, packages []string) ([]string, error) {
	// With fmahash the compiler logs each multiplication and addition that it fuses unasked.
	list := exec.Command("go", "list", "-deps", "-export", "-json=ImportPath,Export,GoFiles", "-gcflags="+module+"...=-d=fmahash=vy")
	for _, name := range packages {
		list.Args = append(list.Args, "./"+name)
	}
	var log bytes.Buffer
	list.Dir, list.Stderr, list.Env = root, &log, slices.Concat(os.Environ(), target, []string{"GOOS=linux", "CGO_ENABLED=0"})
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("%v: %w\n%s", list, err, &log)
	}
	findings, exports, files := fusions(log.String()), map[string]string{}, token.NewFileSet()
	config := types.Config{Importer: importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); { // imports come first
		var p listing
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		if exports[p.ImportPath] = p.Export; strings.HasPrefix(p.ImportPath, module) {
			found, err := inspectSource(&config, files, p)
			if err != nil {
				return nil, err
			}
			findings = append(findings, found...)
		}
	}
	slices.Sort(findings)
	return slices.Compact(findings), nil
}

// fusions reads the compiler's log, where each has a line "PLACE; INLINED PLACE [bisect-match …]".
func fusions(log string) (findings []string) {
	for line := range strings.Lines(log) {
		places, _, ok := strings.Cut(line, " [bisect-match")
		if !ok {
			continue
		}
		what := "fused multiply-add: write float64(x*y) + z"
		outer, inlined, ok := strings.Cut(places, "; ")
		if ok {
			what += ", in " + inlined
		}
		findings = append(findings, outer+": "+what)
	}
	return findings
}

// inspectSource finds the uses of suspect functions, and complex products and quotients, which the
// compiler and the runtime may fuse.
func inspectSource(config *types.Config, files *token.FileSet, p listing) (findings []string, err error) {
	var trees []*ast.File
	for _, name := range p.GoFiles {
		tree, err := parser.ParseFile(files, filepath.Join(root, strings.TrimPrefix(p.ImportPath, module), name), nil, 0)
		if err != nil {
			return nil, err
		}
		trees = append(trees, tree)
	}
	info := types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
	if _, err := config.Check(p.ImportPath, files, trees, &info); err != nil {
		return nil, err
	}
	report := func(at token.Pos, what string) {
		findings = append(findings, strings.TrimPrefix(filepath.ToSlash(files.Position(at).String()), root+"/")+": "+what)
	}
	arithmetic := func(at token.Pos, op token.Token, result ast.Expr) {
		if slices.Contains([]token.Token{token.MUL, token.QUO, token.MUL_ASSIGN, token.QUO_ASSIGN}, op) && info.Types[result].Value == nil {
			if basic, ok := info.TypeOf(result).Underlying().(*types.Basic); ok && basic.Info()&types.IsComplex != 0 {
				report(at, "complex "+op.String()+": use elementary.Mul or Div")
			}
		}
	}
	for _, tree := range trees {
		for node := range ast.Preorder(tree) {
			switch n := node.(type) {
			case *ast.Ident:
				if f, ok := info.Uses[n].(*types.Func); ok && suspect(f) {
					report(n.Pos(), f.FullName()+": use package elementary or linalg, or allow it in package samebits")
				}
			case *ast.BinaryExpr:
				arithmetic(n.OpPos, n.Op, n)
			case *ast.AssignStmt:
				arithmetic(n.TokPos, n.Tok, n.Lhs[0])
			}
		}
	}
	return findings, nil
}
