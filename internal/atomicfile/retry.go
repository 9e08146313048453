package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"
)

// ErrBusy marks a failure that lasts only while another program has the file
// open. Windows refuses to rename or remove such a file, and virus scanners and
// indexers open every new one.
var ErrBusy = errors.New("another program may have it open")

// Rename is [os.Rename], but waits a few seconds for a busy file.
func Rename(from, to string) error { return retry(to, func() error { return os.Rename(from, to) }) }

// Remove does so for [os.Remove].
func Remove(path string) error { return retry(path, func() error { return os.Remove(path) }) }

// RemoveAll does so for [os.RemoveAll].
func RemoveAll(path string) error { return retry(path, func() error { return os.RemoveAll(path) }) }

// Busy reports whether err is such a failure.
func Busy(err error) bool { return errors.Is(err, ErrBusy) || inUse(err) }

// patience is under the five seconds between Jupyter's interrupt and its kill.
const patience = 4 * time.Second

func retry(path string, op func() error) error {
	limit, try := patience, op
	if o := obstacle.Load(); o != nil {
		limit, try = o.patience, func() error {
			if o.busy(path) {
				return ErrBusy
			}
			return op()
		}
	}
	for start, pause := time.Now(), time.Millisecond; ; pause = min(2*pause, 100*time.Millisecond) {
		last := time.Since(start) >= limit
		switch err := try(); {
		case !Busy(err):
			return err
		case last && inUse(err):
			return fmt.Errorf("%w; %w", err, ErrBusy)
		case last:
			return err
		}
		time.Sleep(pause)
	}
}

type obstruction struct {
	patience time.Duration
	busy     func(path string) bool
}

var obstacle atomic.Pointer[obstruction]

// Obstruct lets a test play Windows on any system: until the returned function is
// called, a try at renaming to a path, or at removing it, fails if busy says so.
func Obstruct(patience time.Duration, busy func(path string) bool) (restore func()) {
	obstacle.Store(&obstruction{patience, busy})
	return func() { obstacle.Store(nil) }
}
