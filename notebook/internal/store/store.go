// Package store keeps a notebook's fits on disk, within a limit of size.
//
// A fit is a folder KEY-ID. Its file "checkpoint" holds the run while it is
// unfinished, and "result" holds it afterwards.
package store

import (
	"cmp"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// A Store is a folder of fits. Several processes may use it at once.
type Store struct {
	Dir   string
	Limit int64 // bytes
}

// A Fit is the folder of one run.
type Fit struct {
	dir   string
	used  time.Time
	bytes int64
}

var fitName = regexp.MustCompile(`^[0-9a-f]{32}-[A-Z2-7]{8}$`) // nothing else is ever removed

// fits returns those whose names have the prefix, the last used first.
func (s Store) fits(prefix string) (fits []Fit) {
	entries, _ := os.ReadDir(s.Dir) // a store that cannot be read holds nothing
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || !entry.IsDir() || !fitName.MatchString(entry.Name()) || !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		f := Fit{dir: filepath.Join(s.Dir, entry.Name()), used: info.ModTime()}
		files, _ := os.ReadDir(f.dir)
		for _, file := range files {
			if info, err := file.Info(); err == nil {
				f.bytes += info.Size()
			}
		}
		fits = append(fits, f)
	}
	slices.SortFunc(fits, func(a, b Fit) int { return cmp.Or(b.used.Compare(a.used), strings.Compare(a.dir, b.dir)) })
	return fits
}

// Find returns the fit with the key, unless nothing has been saved in it.
func (s Store) Find(key string) (fit Fit, found bool) {
	for _, f := range s.fits(key) {
		if f.bytes > 0 {
			_ = os.Chtimes(f.dir, time.Time{}, time.Now()) // at worst it is evicted early
			return f, true
		}
	}
	return Fit{}, false
}

// Add makes the folder of a new fit.
func (s Store) Add(key string) (Fit, error) {
	f := Fit{dir: filepath.Join(s.Dir, key+"-"+rand.Text()[:8])}
	return f, os.MkdirAll(f.dir, 0o777)
}

// Trim removes the fits that were used longest ago until the rest are within the
// limit. It reports whether the given one is among the rest.
func (s Store) Trim(latest Fit) (kept bool) {
	fits := s.fits("")
	if i := slices.IndexFunc(fits, func(f Fit) bool { return f.dir == latest.dir }); i > 0 {
		fits = slices.Concat(fits[i:i+1], fits[:i], fits[i+1:])
	}
	total := int64(0)
	for _, f := range fits {
		if f.bytes <= s.Limit { // one that can never fit displaces no other
			total += f.bytes
		}
		if f.bytes > s.Limit || total > s.Limit {
			_ = f.Remove() // the next trim tries again
		} else if f.dir == latest.dir {
			kept = true
		}
	}
	return kept
}

// Clear removes every fit, and returns their number and size.
func (s Store) Clear() (n int, bytes int64, err error) {
	for _, f := range s.fits("") {
		n, bytes, err = n+1, bytes+f.bytes, errors.Join(err, f.Remove())
	}
	return n, bytes, err
}

// Remove deletes the fit.
func (f Fit) Remove() error { return atomicfile.RemoveAll(f.dir) }

// Checkpoint returns the path of the fit's checkpoint.
func (f Fit) Checkpoint() string { return filepath.Join(f.dir, "checkpoint") }
