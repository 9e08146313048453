package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
)

// Each flag is shown to reach the reader by the line that a narrow --domain then
// names, so that nothing is sampled.
func TestTableFlags(t *testing.T) {
	for _, tc := range []struct {
		text, flags string
		line        int
	}{
		{"x\n-999\nM\n0.5\n7\n", "--na -999,M", 5},
		{"9\n0.5\n7\n", "--header-row 1", 3},
		{"x\n9\n0.5\n7\n", "--rows 3-", 4},
		{"site,year,x\na,1,9\nb,1,9\nb,2,7\n", "--column x --where site=b --where year>1", 4},
		{"0.1 0.2 0.3\n0.4 7\n", "--list", 2},
		{"a:x\n9:0.5\n9:7\n", "--column x --delimiter :", 3},
	} {
		_, stderr, status := runCommand(t, tc.text, strings.Fields("density - --json --domain 0,1 "+tc.flags)...)
		if want := fmt.Sprintf("line %d: 7 is outside", tc.line); status != 1 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, errors %q; want %q", tc.flags, status, stderr, want)
		}
	}
}

func TestTableFlagsAreCheckedFirst(t *testing.T) {
	for _, command := range []string{"density", "levelset"} {
		for _, flag := range []string{"--header-row", "--rows", "--where", "--delimiter"} {
			if _, stderr, status := runCommand(t, "", command, "absent.csv", flag, "abc"); status != 2 || !strings.Contains(stderr, flag) {
				t.Errorf("%s %s: status %d, errors %q", command, flag, status, stderr)
			}
		}
	}
}

func TestAnErrorNamesItsFileOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	// The last is named like a word of the message about its content.
	if err := errors.Join(os.Mkdir("folder", 0o777), os.WriteFile("2", []byte("x\n$5\n1\n2\n3\n"), 0o666)); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"absent.csv", "folder"} {
		if _, stderr, status := runCommand(t, "", "density", name); status != 1 || strings.Count(stderr, name+": ") != 1 {
			t.Errorf("%s: status %d, errors %q", name, status, stderr)
		}
	}
	expect(t, "density 2 --header-row 1", 1, "spheremc: 2: line 2")
}
