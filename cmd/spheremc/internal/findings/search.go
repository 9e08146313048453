package findings

import (
	"fmt"
	"strings"

	"github.com/spheremc/spheremc/sphmc"
)

// searchLines words the modes and the evidence, if the run has any.
func searchLines(run *sphmc.Result) (lines []string) {
	if len(run.Modes) > 0 {
		lines = append(lines, fmt.Sprintf("modes: %s; the search could have missed one whose basin holds under %.2g%% of the prior", modeList(run.Modes), 100*run.MissedBasin))
	}
	if e := run.Evidence; e != nil {
		verdict := "reliable"
		if !e.Reliable {
			verdict = "UNRELIABLE: " + e.Warnings[0]
		}
		lines = append(lines, fmt.Sprintf("evidence: log Z = %.3f ± %s, %s", e.LogZ, number(e.SE, 2), verdict))
	}
	return lines
}

func modeList(modes []sphmc.Mode) string {
	const listed = 12
	var items []string
	for _, m := range modes[:min(len(modes), listed)] {
		item := "one"
		if len(modes) > 1 {
			item = number(m.Weight, 3) + " ± " + number(m.MCSE, 1)
		}
		if m.Copies > 1 {
			item += fmt.Sprintf(" (in %.4g mirror images)", m.Copies)
		}
		items = append(items, item)
	}
	if more := len(modes) - listed; more > 0 {
		items = append(items, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(items, ", ")
}
