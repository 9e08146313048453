package notebook

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Must returns the value, or ends the cell with the error.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

var packagePrefix = regexp.MustCompile(`^(sphmc|likelihood|draws|pde|densityest|study|figure|plots|table): `)

// Check ends the cell with the error, if there is one.
func Check(err error) {
	if err != nil {
		fmt.Fprintln(stderr, "Error:", withCode(packagePrefix.ReplaceAllString(strings.ReplaceAll(err.Error(), "\n", "; "), "")))
		exit(1)
	}
}

var panicSite = regexp.MustCompile(`at main\.go, line (\d+)`)

// withCode quotes the line at which a panic arose, as its number is that of a
// file which GoNB makes of all the cells.
func withCode(message string) string {
	site := panicSite.FindStringSubmatch(message)
	dir := os.Getenv("GONB_TMP_DIR")
	if site == nil || dir == "" {
		return message
	}
	source, _ := os.ReadFile(filepath.Join(dir, "main.go"))
	lines := strings.Split(string(source), "\n")
	if n, _ := strconv.Atoi(site[1]); n >= 1 && n < len(lines) {
		return strings.Replace(message, site[0], "in `"+strings.TrimSpace(lines[n-1])+"`", 1)
	}
	return message
}

// Tests replace these.
var (
	stderr io.Writer = os.Stderr
	exit             = os.Exit
)
