//go:build cells

package cellimports

// No build sets the tag, but `go mod tidy` reads the files of all tags.
import (
	_ "github.com/go-gota/gota/dataframe"
	_ "gonum.org/v1/gonum/stat/distmv"
	_ "gonum.org/v1/plot"
	_ "gonum.org/v1/plot/cmpimg"
)
