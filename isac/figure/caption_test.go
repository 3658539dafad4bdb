package figure

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func captioned(caption string) *Figure {
	f := New("x", "y")
	f.Caption = caption
	return f
}

func TestJoinSaysOnceWhatCaptionsShare(t *testing.T) {
	a, b := captioned("A.\nShared."), captioned("B.\nShared.\nMore.")
	for want, f := range map[string]*Figure{
		"Left: A. Right: B. More. In each: Shared.":      Join(2, a, nil, b),
		"Panel 1: A. Panel 2: B. More. In each: Shared.": Join(1, a, b),
		"Shared. Right: More.":                           Join(2, captioned("Shared."), captioned("Shared.\nMore.")),
		"Panels 2 to 3: A. Shared.":                      Join(3, captioned(""), Join(2, a, a)),
	} {
		if got := f.captionText(); got != want {
			t.Errorf("the caption is %q, want %q", got, want)
		}
	}
}

func TestTheCaptionIsExportedAsTextAndNotDrawn(t *testing.T) {
	base := filepath.Join(t.TempDir(), "f")
	if err := captioned("=95%,\n\n\\input").Export(base, TeX, CSV); err != nil {
		t.Fatal(err)
	}
	plain, _ := New("x", "y").Encode(TeX)
	for extension, want := range map[string]string{
		".csv": ",caption,,,,,,\"'=95%, \\input\"\n", ".caption.tex": "\\caption{=95\\%, \\textbackslash{}input}%\n", ".tex": string(plain),
	} {
		if got, err := os.ReadFile(base + extension); err != nil || !strings.HasSuffix(string(got), want) {
			t.Errorf("%s is %q (%v)", extension, got, err)
		}
	}
}
