package tex

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestEscape(t *testing.T) {
	for label, want := range map[string]string{
		`$V_{\max}$`:             `$V_{\mathrm{m}\mathrm{a}\mathrm{x}}$`,
		`$10^{-6}$`:              `10${}^{{-}6}$`,
		`10⁻⁶`:                   `10${}^{{-}6}$`,
		`θ (°)`:                  `${\theta}$ (${^\circ}$)`,
		`$\mathbf{h}_k^H$`:       `$\mathbf{h}_{k}^{H}$`,
		`$\hat x$`:               `$\hat{x}$`,
		`my_method 50% & #1`:     `my\_method 50\% \& \#1`,
		`$5 or $6`:               `\$5 or \$6`,
		`\$x\$`:                  `\$x\$`,
		`\input{a}`:              `\textbackslash{}input\{a\}`,
		`$\input{a}$`:            `\$\textbackslash{}input\{a\}\$`,
		`$\text{\input{a}$`:      `\textbackslash{}input\{a`,
		`$x^$`:                   `\$x\textasciicircum{}\$`,
		`${x$`:                   `\$\{x\$`,
		"a\n[b]":                 `a [b]`,
		"−7.33":                  `${-}$7.33`,
		"--seed":                 `-{}-seed`,
		"Müller 天线":              `Müller {\ifdefined\Umathchar 天\else?\fi}{\ifdefined\Umathchar 线\else?\fi}`,
		`$\mathcal{M}\text{ a}$`: `$\mathcal{M}$ a`,
	} {
		if got := Escape(label); got != want {
			t.Errorf("%s gives %s, want %s", label, got, want)
		}
	}
}

// Whatever the label, the source holds only known commands, balanced braces and
// paired dollars.
func FuzzEscapeIsSafe(f *testing.F) {
	for _, seed := range []string{`$\mathbf{h}_k^H$`, `}\end{axis}%`, `$\text{$}$`, "^^5cinput", `$a_{b_{c^{\hat{}}}}$`, "\xff$\\é$", `$\mathcal{\alpha 1a}$`} {
		f.Add(seed)
	}
	command, escape := regexp.MustCompile(`\\([A-Za-z]+)`), regexp.MustCompile(`\\[^A-Za-z]`)
	others := strings.Fields("mathrm mathbf mathcal textrm prime hat bar tilde textbackslash textasciicircum textasciitilde textasciigrave textendash textemdash ifdefined Umathchar else fi fontencoding selectfont")
	f.Fuzz(func(t *testing.T, label string) {
		source := escape.ReplaceAllString(Escape(label), " ")
		for _, match := range command.FindAllStringSubmatch(source, -1) {
			if _, ok := symbols()[match[1]]; !ok && !slices.Contains(others, match[1]) {
				t.Fatalf("%q lets %s through", label, match[0])
			}
		}
		if strings.Count(source, "{") != strings.Count(source, "}") || strings.Count(source, "$")%2 != 0 ||
			strings.ContainsAny(source, "%#&\n") || strings.Contains(source, "^^") || strings.Contains(source, "$$") {
			t.Fatalf("%q gives %s", label, source)
		}
	})
}

func TestHTMLSetsMathematicsAndEscapesTheRest(t *testing.T) {
	for label, want := range map[string]string{
		`$V_{\max}$ under 10⁻⁶`: "<i>V</i><sub>max</sub> under 10<sup>−6</sup>",
		"<b>&\n\n$5":            "&lt;b&gt;&amp;  &#36;5",
		`$\hat{\mathbf{h}}$`:    "<b>h\u0302</b>",
	} {
		if got := HTML(label); got != want {
			t.Errorf("%q gives %q, want %q", label, got, want)
		}
	}
}
