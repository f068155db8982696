package tabular

import (
	"regexp"
	"slices"
	"strings"
)

const zeroWidthSpace = "\u200b"

// A typewriter's quote opens a quotation at the start of a word, and closes one elsewhere.
var (
	openingDouble = regexp.MustCompile(`(^|[\s(\[])"`)
	openingSingle = regexp.MustCompile(`(^|[\s(\[“])'`)
)

// latex returns LaTeX that prints s. Letters of other scripts than Latin and Greek are left to the engine.
func latex(s string) string {
	s = openingDouble.ReplaceAllString(oneLine(s), "${1}“")
	return escapes.Replace(openingSingle.ReplaceAllString(s, "${1}‘"))
}

var escapes = strings.NewReplacer(slices.Concat([]string{
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "`", `\textasciigrave{}`, "--", "-{}-{}", "–", "--", "—", "---",
	"…", `\dots{}`, "“", "{``}", "”", "''", `"`, "''", "‘", "{`}", "’", "'", zeroWidthSpace, `\allowbreak{}`,
},
	formulas("αβγδεζηθικλμ", `\`, "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"),
	formulas("νξπρστυφχψω", `\`, "nu xi pi rho sigma tau upsilon varphi chi psi omega"),
	formulas("ΓΔΘΛΞΠΣΦΨΩ", `\`, "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"),
	formulas("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", `\mathrm `, "A B E Z H I K M N O P T Y X"),
	formulas("ςϕℓ∑≻⪰√‖⟨⟩", `\`, "varsigma phi ell sum succ succeq surd | langle rangle"),
	formulas("≤≥≠≈±×÷·→←∞∂∇∈", `\`, "le ge ne approx pm times div cdot to gets infty partial nabla in"),
	formulas("₀₁₂₃₄₅₆₇₈₉₊₋ₕᵢⱼₖₙₜ", "_", "0 1 2 3 4 5 6 7 8 9 + - h i j k n t"),
	formulas("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀ′†", "^", `0 1 2 3 4 5 6 7 8 9 + - \top \prime \dagger`),
	formulas("−𝒵ο", "", `- \mathcal{Z} o`),
)...)

// formulas pairs each symbol, which pdfLaTeX does not know, with a formula: the prefix and its word.
func formulas(symbols, prefix, words string) (pairs []string) {
	for i, word := range strings.Fields(words) {
		pairs = append(pairs, string([]rune(symbols)[i]), "$"+prefix+word+"$")
	}
	return pairs
}
