package plots_test

import (
	"html"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

func TestEveryRendererSaysTheSame(t *testing.T) {
	doubts := []diag.Doubt{{Quantity: "<b>", Finding: "a mere remark"}, {Quantity: "x[1]", Finding: "a grave doubt"}}
	bad := &sphmc.Result{
		Sampler: "auto", Draws: 50, Warmup: 20, Chains: make([]sphmc.Chain, 2), Temperatures: 3, Divergences: 7, Symmetric: true, MissedBasin: 0.01,
		Quantities: []sphmc.Quantity{{Name: "<b>", Summary: diag.Summary{Mean: 2.5, SD: 1, MCSE: 0.5, Reliable: true}}, {Name: "x[1]"}},
		Modes:      slices.Repeat([]sphmc.Mode{{Weight: 0.0625, MCSE: math.NaN(), Copies: 2, Peak: []float64{0.6, -0.8, 0, 0, 0}}}, 16),
		Evidence:   &sphmc.Evidence{LogZ: -3.25, SE: 0.12},
		Doubts:     doubts, Warnings: append(diag.Warnings(doubts), "a user's own"),
	}
	good := &sphmc.Result{Reliable: true, Quantities: []sphmc.Quantity{{Name: "a", Summary: diag.Summary{ESS: 812, RHat: 1.004, Reliable: true}}}}
	markup := regexp.MustCompile(`<[^>]*>|[✔✘]`)
	plain := func(fragment string) string { return html.UnescapeString(markup.ReplaceAllString(fragment, " ")) }
	for res, patterns := range map[*sphmc.Result][]string{
		bad: {
			`auto: 2 × 50 draws after 20 of warm-up.* at 3 temperatures, 7 divergent`, `<b> 2\.50 0\.5 1 [^a-z]* reliable x\[1\] [^a-z]* UNRELIABLE`, `random sign`,
			`heaviest 12 of 16 modes .* 12 0\.0625 undefined 2 \(0\.600, -0\.800, 0\.000, 0\.000, …\) signs`,
			`modes: 0\.0625 ± undefined \(in 2 mirror images\), .* and 4 more; .* under 1% of the prior`, `log Z = -3\.250 ± 0\.12, UNRELIABLE`,
			`x\[1\]: a grave doubt.*a user's own.*<b>: a mere remark`,
		},
		good: {`(?i)\breliable;? the chains have mixed: .* 812, .* 1\.004`, `no modes were searched for`},
	} {
		for door, text := range map[string]string{"String": res.String(), "HTML": plain(res.HTML()), "Summary": plain(plots.Summary(res).HTML())} {
			text = strings.Join(strings.Fields(text), " ")
			for _, pattern := range patterns {
				if !regexp.MustCompile(pattern).MatchString(text) {
					t.Errorf("%s lacks %s in %s", door, pattern, text)
				}
			}
			if strings.Contains(text, "have mixed") != res.Reliable {
				t.Errorf("%s has the wrong grounds: %s", door, text)
			}
		}
	}
}
