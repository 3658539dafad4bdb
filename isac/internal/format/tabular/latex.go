package tabular

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/go-gota/gota/dataframe"

	"example.com/polarisac/isac/internal/render/tex"
)

// WriteLaTeX writes a DataFrame as a tabular for the booktabs package, rounded
// for reading. Text is escaped, and Greek letters and common symbols become math.
func WriteLaTeX(w io.Writer, frame dataframe.DataFrame) error {
	rows, numeric, err := cells(frame, latexText, latexNumbers)
	if err != nil {
		return err
	}
	var b strings.Builder
	b.WriteString(`\begin{tabular}{`)
	for _, isNumber := range numeric {
		if isNumber {
			b.WriteByte('r')
		} else {
			b.WriteByte('l')
		}
	}
	b.WriteString("}\n\\toprule\n")
	for i, row := range rows {
		line := strings.Join(row, " & ")
		if strings.IndexAny(line, "[*") == 0 {
			line = "{}" + line // or it would be an argument of the \\ above
		}
		b.WriteString(line + ` \\` + "\n")
		if i == 0 {
			b.WriteString("\\midrule\n")
		}
	}
	b.WriteString("\\bottomrule\n\\end{tabular}\n")
	_, err = io.WriteString(w, b.String())
	return err
}

func latexNumbers(values []float64) []string {
	texts := rounded(values)
	for i, text := range texts {
		mantissa, exponent, scientific := strings.Cut(text, "e")
		switch {
		case text == missing:
			texts[i] = "--"
		case scientific:
			power, _ := strconv.Atoi(exponent) // written by FormatFloat
			texts[i] = fmt.Sprintf(`$%s\times10^{%d}$`, mantissa, power)
		default:
			texts[i] = "$" + text + "$"
		}
	}
	return texts
}

// minusSign is a hyphen that starts a number.
var minusSign = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(^|[ \[(])-(\d)`) })

func latexText(text string) string {
	return tex.Escape(minusSign().ReplaceAllString(oneLine(text), "$1−$2"))
}
