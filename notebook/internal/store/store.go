// Package store keeps a notebook's fits on disk, within a limit of size.
//
// A fit is a folder KEY-ID. Its file "facts" says which run it is, "checkpoint"
// holds that run while it is unfinished, and "result" holds it afterwards.
package store

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/notebook/internal/identity"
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

var (
	factsFormat = binfile.Format{Magic: "spheremc fit facts\n", Version: 1}
	fitName     = regexp.MustCompile(`^[0-9a-f]{32}-[A-Z2-7]{8}$`) // nothing else is ever removed
)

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

// Find returns a fit with the key whose facts the witness confirms.
func (s Store) Find(key string, w *identity.Witness) (fit Fit, found bool) {
	for _, f := range s.fits(key) {
		var facts []identity.Fact
		err := factsFormat.Read(filepath.Join(f.dir, "facts"), func(c *binfile.Codec) { binfile.Each(c, &facts, (*identity.Fact).Transfer) })
		if err == nil && w.Confirms(facts) {
			_ = os.Chtimes(f.dir, time.Time{}, time.Now()) // at worst it is evicted early
			return f, true
		}
	}
	return Fit{}, false
}

// Add makes the folder of a new fit, which cannot be found until it has facts.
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

// SaveFacts replaces the fit's facts.
func (f Fit) SaveFacts(facts []identity.Fact) error {
	return f.save("facts", factsFormat, func(c *binfile.Codec) { binfile.Each(c, &facts, (*identity.Fact).Transfer) })
}

func (f Fit) save(name string, format binfile.Format, body func(*binfile.Codec)) error {
	return atomicfile.Write(filepath.Join(f.dir, name), func(w io.Writer) error { return format.Write(w, body) })
}
