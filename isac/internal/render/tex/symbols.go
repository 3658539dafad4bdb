package tex

import (
	"maps"
	"slices"
	"sync"
)

// symbols maps the LaTeX commands that a formula may use to their characters.
var symbols = sync.OnceValue(func() map[string]rune {
	return map[string]rune{
		"alpha": 'α', "beta": 'β', "gamma": 'γ', "delta": 'δ', "epsilon": 'ϵ', "varepsilon": 'ε', "zeta": 'ζ',
		"eta": 'η', "theta": 'θ', "vartheta": 'ϑ', "iota": 'ι', "kappa": 'κ', "lambda": 'λ', "mu": 'μ', "nu": 'ν',
		"xi": 'ξ', "pi": 'π', "rho": 'ρ', "sigma": 'σ', "varsigma": 'ς', "tau": 'τ', "upsilon": 'υ', "phi": 'ϕ',
		"varphi": 'φ', "chi": 'χ', "psi": 'ψ', "omega": 'ω',
		"Gamma": 'Γ', "Delta": 'Δ', "Theta": 'Θ', "Lambda": 'Λ', "Xi": 'Ξ', "Pi": 'Π', "Sigma": 'Σ',
		"Upsilon": 'Υ', "Phi": 'Φ', "Psi": 'Ψ', "Omega": 'Ω',
		"times": '×', "cdot": '·', "pm": '±', "le": '≤', "leq": '≤', "ge": '≥', "geq": '≥', "ne": '≠', "neq": '≠',
		"approx": '≈', "sim": '∼', "propto": '∝', "in": '∈', "infty": '∞', "nabla": '∇', "partial": '∂', "sum": '∑',
		"surd": '√', "circ": '∘', "otimes": '⊗', "perp": '⊥', "top": '⊤', "star": '⋆', "ell": 'ℓ',
		"to": '→', "rightarrow": '→', "leftarrow": '←', "uparrow": '↑', "downarrow": '↓',
		"langle": '⟨', "rangle": '⟩', "dots": '…', "ldots": '…', "cdots": '⋯', "vdots": '⋮',
		"|": '‖', "{": '{', "}": '}', "%": '%', "_": '_', "&": '&', "#": '#', ",": ThinSpace, ";": ' ', " ": ' ',
	}
})

// commands is the inverse of symbols, with the first name in the alphabet.
var commands = sync.OnceValue(func() map[rune]string {
	inverse := map[rune]string{}
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(symbols()))) {
		inverse[symbols()[name]] = name
	}
	return inverse
})

func accents() map[string]rune { return map[string]rune{"hat": 'ˆ', "tilde": '˜', "bar": 'ˉ'} }

var (
	superscripts = sync.OnceValue(func() map[rune]rune {
		return pairs("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵀᴴ", "0123456789+−()niTH")
	})
	subscripts = sync.OnceValue(func() map[rune]rune {
		return pairs("₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤₓ", "0123456789+−()aehijklmnoprstux")
	})
)

func pairs(from, to string) map[rune]rune {
	m, targets := map[rune]rune{}, []rune(to)
	for i, char := range []rune(from) {
		m[char] = targets[i]
	}
	return m
}
