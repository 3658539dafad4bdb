package figure

import (
	"fmt"
	"testing"
)

func TestSchemesDifferWithoutColour(t *testing.T) {
	names := []string{"pr", "dp2", "dp1", "wop", "fp", "ao", "sum"}
	paper := len(names)
	for i := range 28 {
		names = append(names, fmt.Sprint("mine-", i))
	}
	styles := SchemeStyles(names...)
	for i, a := range styles {
		for j, b := range styles[:i] {
			marker, dash, color := a.Marker == b.Marker, a.Dash == b.Dash, a.Color == b.Color
			if marker && dash || i < paper+4 && (marker || color) || i < paper && dash {
				t.Errorf("%s %+v is too like %s %+v", names[i], a, names[j], b)
			}
		}
	}
}

func TestASchemeKeepsItsStyle(t *testing.T) {
	a, b := SchemeStyles("mine", "pr", "mine"), SchemeStyles("pr", "ao", "mine")
	if a[0] != a[2] || a[0] != b[2] || a[1] != b[0] {
		t.Errorf("%+v, then %+v", a, b)
	}
}

func TestPaletteDiffersWithoutColour(t *testing.T) {
	seen := map[Style]bool{}
	for i := range 77 {
		style := Palette(i)
		if style.Color = ""; seen[style] || style.validate() != nil {
			t.Fatalf("style %d is %+v", i, style)
		}
		seen[style] = true
	}
	if err := Palette(-1).validate(); err != nil {
		t.Error(err)
	}
}
