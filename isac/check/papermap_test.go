package check_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const paperMap = "../../docs/paper.md"

func findInPaperMap(t *testing.T, pattern string) [][]string {
	t.Helper()
	page, err := os.ReadFile(paperMap)
	if err != nil {
		t.Fatal(err)
	}
	matches := regexp.MustCompile(pattern).FindAllStringSubmatch(string(page), -1)
	if matches == nil {
		t.Fatalf("nothing in %s matches %s", paperMap, pattern)
	}
	return matches
}

// declaredIn returns a package's functions, tests and types, and its methods and fields as Type.Name.
func declaredIn(t *testing.T, pkg string) map[string]bool {
	t.Helper()
	dir := filepath.Join("..", strings.TrimPrefix(pkg, "isac"))
	files, _ := filepath.Glob(filepath.Join(dir, "*.go"))
	names := map[string]bool{}
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.FuncDecl:
				names[receiver(node)+node.Name.Name] = true
				return false
			case *ast.TypeSpec:
				names[node.Name.Name] = true
				if s, ok := node.Type.(*ast.StructType); ok {
					for _, field := range s.Fields.List {
						for _, id := range field.Names {
							names[node.Name.Name+"."+id.Name] = true
						}
					}
				}
			}
			return true
		})
	}
	return names
}

// receiver returns "Type." for a method and "" for a function.
func receiver(f *ast.FuncDecl) string {
	if f.Recv != nil {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if id, ok := node.(*ast.Ident); ok {
				return id.Name + "."
			}
		}
	}
	return ""
}

func TestPaperMapNamesWhatExists(t *testing.T) {
	packages := map[string]map[string]bool{}
	for _, match := range findInPaperMap(t, "`([a-z]+)\\.([\\w.]+)`") {
		pkg, name := match[1], match[2]
		if packages[pkg] == nil {
			packages[pkg] = declaredIn(t, pkg)
		}
		if !packages[pkg][name] {
			t.Errorf("%s names %s, which does not exist", paperMap, match[0])
		}
	}
	for _, match := range findInPaperMap(t, `(?m)^\[\d+\]: (\S+)`) {
		if _, err := os.Stat(filepath.Join(filepath.Dir(paperMap), match[1])); err != nil {
			t.Error(err)
		}
	}
}

func TestPaperMapCoversEveryEquation(t *testing.T) {
	const equations = 85
	rows, span := map[int]int{}, regexp.MustCompile(`\((\d+)\)(?:–\((\d+)\))?`)
	theMap := findInPaperMap(t, `(?s)## The map(.*)## Our assumptions`)[0][1]
	for _, cell := range regexp.MustCompile(`(?m)^\| \([^|]*`).FindAllString(theMap, -1) {
		for _, match := range span.FindAllStringSubmatch(cell, -1) {
			first, _ := strconv.Atoi(match[1])
			last, _ := strconv.Atoi(match[2]) // 0 for a single equation
			for n := first; n <= max(first, last); n++ {
				rows[n]++
			}
		}
	}
	for n := 1; n <= equations; n++ {
		if rows[n] != 1 {
			t.Errorf("equation (%d) has %d rows", n, rows[n])
		}
	}
	findInPaperMap(t, `\| Algorithm 1 \|`)
	findInPaperMap(t, `\| Algorithm 2 \|`)
}
