// Package apirecord holds what is promised to users against the files in api/,
// which list one promise a line.
package apirecord

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
)

var record = flag.Bool("record", false, "add new names to the files in api/")

// Check fails if a line of the file is not among the current ones, which
// breaks a promise, or if a current line is not yet recorded.
func Check(t *testing.T, file string, current []string) {
	t.Helper()
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range without(recorded, current) {
		t.Errorf("incompatible change: %s promises %q", file, line)
	}
	added := without(current, recorded)
	if !*record {
		for _, line := range added {
			t.Errorf("%q is new; if it is to last for ever, run this test with -record", line)
		}
		return
	}
	all := slices.Compact(slices.Sorted(slices.Values(append(recorded, added...))))
	if err := os.WriteFile(file, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}
