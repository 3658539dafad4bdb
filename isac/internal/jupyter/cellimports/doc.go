// Package cellimports keeps in go.mod every module that a package of gonum, gonum/plot or gota
// needs, so that a cell imports any of them with no `go get`. Nothing imports it.
package cellimports
