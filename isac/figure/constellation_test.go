package figure

import (
	"slices"
	"testing"
)

func TestConstellationPutsTheRealPartOnTheXAxis(t *testing.T) {
	panel := Constellation([]complex128{1 + 2i, -3 - 4i}, []complex128{5i}).Panels[0]
	received, sent := panel.Series[0], panel.Series[1]
	if !slices.Equal(received.X, []float64{1, -3}) || !slices.Equal(received.Y, []float64{2, -4}) || !slices.Equal(sent.Y, []float64{5}) || !panel.Equal {
		t.Errorf("the panel is %+v", panel)
	}
}
