package targets

import "fmt"

var catalogue = []struct {
	name  string
	kind  Kind
	build func() Case
}{
	{"two-peaks-10", Solvable, func() Case { return twoPeaks(10, 100, 100) }},
	{"two-peaks-30", Solvable, func() Case { return twoPeaks(30, 400, 300) }},
	{"five-peaks-k50", Solvable, func() Case { return fivePeaks(50) }},
	{"five-peaks-k100", Solvable, func() Case { return fivePeaks(100) }},
	{"five-peaks-k200", Solvable, func() Case { return fivePeaks(200) }},
	{"five-peaks-k500", Solvable, func() Case { return fivePeaks(500) }},
	{"quartic-200", Solvable, narrowPhase},
	{"curve-12", Solvable, func() Case { return nearCurve(12, curve12) }},
	{"curve-24", Solvable, func() Case { return nearCurve(24, curve24) }},
	{"bingham-50", Solvable, denseBingham},
	{"phase-retrieval-20", Solvable, phaseRetrieval},
	{"dirichlet-10", Solvable, func() Case { return dirichlet(dirichletWalls) }},
	{"vmf-100", Solvable, farPeak},
	{"levelset-a", Solvable, levelSets[0].build},
	{"levelset-b", Solvable, levelSets[1].build},
	{"levelset-c", Solvable, levelSets[2].build},
	{"levelset-d", Solvable, levelSets[3].build},

	{"infinite-mean-3", Flaggable, infiniteMean},
	{"heavy-tail-a10", Flaggable, func() Case { return heavyTail(10) }},
	{"heavy-tail-a8", Flaggable, func() Case { return heavyTail(8) }},
	{"dirichlet-poles-4", Flaggable, func() Case { return dirichlet(dirichletPoles) }},
	{"sine-20", Flaggable, sineRegression},

	{"needle-10", Needle, func() Case { return twoPeaks(10, 200, 20) }},
	{"needle-50", Needle, func() Case { return twoPeaks(50, 500, 250) }},
}

// Names lists the cases, in a fixed order.
func Names() []string {
	names := make([]string, len(catalogue))
	for i, entry := range catalogue {
		names[i] = entry.name
	}
	return names
}

// Get builds the named case, the same at every call. It panics if there is none.
func Get(name string) Case {
	for _, entry := range catalogue {
		if entry.name == name {
			c := entry.build()
			c.Name, c.Kind = name, entry.kind
			return c
		}
	}
	panic(fmt.Sprintf("targets: there is no case named %q", name))
}
