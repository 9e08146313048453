package share

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync/atomic"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
)

// Work is a stage, as one process holds it. No two calls for one unit overlap.
type Work struct {
	Stage
	Units, Workers int
	Last           bool          // no stage can follow
	SaveEvery      time.Duration // of a unit

	// Reached returns the steps that a unit has taken, and whether they are all.
	Reached func(unit int) (steps int, done bool)
	// Run takes a unit's steps until it is done, or ctx is cancelled.
	Run func(ctx context.Context, unit int) error
	// Transfer saves a unit, or loads a later state of it.
	Transfer func(unit int, f *binfile.Codec)
	// WriteStart writes the whole run as a checkpoint.
	WriteStart func(io.Writer) error
	// Report is called at every tick with the steps of each unit's last save.
	Report func(saved []int)
	Ticks  <-chan time.Time
}

// Timing holds spans of a process's own clock. Only tests change it.
var Timing = struct {
	Beat     time.Duration // from one sign of life to the next
	Silence  time.Duration // without one, after which a unit is taken over
	Patience time.Duration // without work, after which a spare process leaves
}{2 * time.Second, 20 * time.Second, time.Minute}

var (
	// ErrBehind tells the caller to load the run from [Folder.Source] and go on from there.
	ErrBehind = errors.New("the others are ahead")

	// ErrSpare tells it that the others can do without it.
	ErrSpare = errors.New("the others have all the work")
)

// A session is a process's part in a stage.
type session struct {
	*Folder
	Work
	units    []unit
	outcomes chan outcome
	holding  int
	began    time.Time
	idle     time.Time   // since when it has held nothing
	beaten   time.Time   // when it last showed that it lives
	starved  atomic.Bool // a free unit has no worker
}

// A unit is what a process knows of one.
type unit struct {
	save, claim file      // the latest of each, with the claim's beats; without a kind if there is none
	heard       time.Time // when the claim last changed
	held        *hold
	spent       time.Duration // on this stage, by all who had a hand in the state at hand
}

// Do returns once every unit is done, here or elsewhere, and loaded. It gives
// the longest time that one of them took. A process that may leave does so with
// [ErrSpare]. One whose ctx is cancelled from the outset writes nothing.
func (f *Folder) Do(ctx context.Context, w Work, mayLeave bool) (longest time.Duration, err error) {
	s := &session{Folder: f, Work: w, units: make([]unit, w.Units), outcomes: make(chan outcome), began: time.Now(), idle: time.Now()}
	if s.finished() {
		return 0, nil
	}
	f.advanced = true
	if ctx.Err() != nil {
		if err := f.check(false); err != nil && !Fleeting(err) {
			return 0, err
		}
		return 0, ctx.Err()
	}
	// A file that has gone shows that others are ahead, or that the user has removed it.
	const tries = 20
	for try, last := 1, time.Now(); ; try, last = try+1, time.Now() {
		if err = s.attend(ctx, mayLeave); !Fleeting(err) || try == tries {
			break
		}
		if time.Since(last) > Timing.Silence {
			try = 0
		}
		time.Sleep(time.Duration(try) * time.Millisecond)
	}
	for i := range s.units {
		longest = max(longest, s.units[i].spent)
	}
	return longest, err
}

func (s *session) finished() bool {
	for i := range s.units {
		if _, done := s.Reached(i); !done {
			return false
		}
	}
	return true
}

// attend keeps the workers supplied, and its claims alive, until the stage ends.
func (s *session) attend(ctx context.Context, mayLeave bool) (err error) {
	if err := s.open(); err != nil {
		return err
	}
	defer func() {
		// A unit that has failed is left in mid-step, so its error must not pass for a fleeting one.
		if failed := s.leave(errors.Is(err, ErrBehind)); failed != nil && !Fleeting(failed) && (Fleeting(err) || errors.Is(err, ctx.Err())) {
			err = failed
		}
	}()
	for changed := time.Now(); ctx.Err() == nil; {
		if err := s.look(); err != nil {
			return err
		}
		if s.holding == 0 && !slices.ContainsFunc(s.units, func(u unit) bool { return u.save.kind != done }) {
			return s.gather(ctx)
		}
		if err := errors.Join(s.showLife(), s.deal(ctx)); err != nil {
			return err
		}
		if mayLeave && s.spare() {
			return ErrSpare
		}
		// Looks grow rarer, so that a short stage is not held up and a long one spares the file server.
		ended, err := s.wait(ctx, min(time.Millisecond+time.Since(changed)/16, Timing.Beat/2))
		if err != nil {
			return err
		}
		if ended {
			changed = time.Now()
		}
	}
	return ctx.Err()
}

// open enters the stage. One process writes its start, which makes all earlier
// files obsolete. If that one dies they stay, and lead latecomers here.
func (s *session) open() error {
	if files, _ := s.list(); s.behind(s.Stage, files) {
		return ErrBehind
	}
	if err := s.enter(); err != nil {
		return err
	}
	if err := s.create(file{Stage: s.Stage, kind: scribe}); errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	if err := atomicfile.Write(s.path(file{Stage: s.Stage, kind: start}), s.WriteStart); err != nil {
		return err
	}
	s.prune(func(of file) bool { return of.before(s.Stage) })
	return nil
}

// look brings the units up to date with the folder, and stops work that another has taken over or done.
func (s *session) look() error {
	files, err := s.list()
	if s.behind(s.Stage, files) {
		return ErrBehind
	}
	if err != nil {
		return err
	}
	saves, claims := s.latest(files)
	for i := range s.units {
		u := &s.units[i]
		if u.save = saves[i]; u.claim != claims[i] {
			u.claim, u.heard = claims[i], time.Now()
		}
		if u.held != nil && (u.save.kind == done || u.claim.n > u.held.beat.n) {
			u.held.stop(errOvertaken)
		}
	}
	return nil
}

// latest returns the latest save of each unit, and the latest word on its claim.
func (s *session) latest(files []file) (saves, claims []file) {
	saves, claims = make([]file, s.Units), make([]file, s.Units)
	for _, of := range files {
		if of.Stage != s.Stage || of.unit >= s.Units {
			continue
		}
		switch save, word := &saves[of.unit], &claims[of.unit]; of.kind {
		case saved, done:
			if save.kind != done && (of.kind == done || of.n >= save.n) {
				*save = of
			}
		case claim, beat, free:
			if of.n > word.n || of.n == word.n && word.kind != free && (of.kind == free || of.beats >= word.beats) {
				*word = of
			}
		}
	}
	return saves, claims
}

// wait waits for so long, or until a worker ends, which it reports.
func (s *session) wait(ctx context.Context, span time.Duration) (ended bool, err error) {
	for timer := time.After(span); ; {
		select {
		case o := <-s.outcomes:
			return true, s.release(o)
		case <-s.Ticks:
			steps := make([]int, s.Units)
			for i := range steps {
				steps[i] = s.units[i].save.n
			}
			s.Report(steps)
		case <-timer:
			return false, nil
		case <-ctx.Done():
			return false, nil
		}
	}
}

// spare reports whether the process has long had no work, and the others would
// not miss it: they hold a unit each, or no further stage will need it. It allows
// for units a little slower than its own, as its caller may have another run to do.
func (s *session) spare() bool {
	if s.holding > 0 || time.Since(s.idle) < max(Timing.Patience, s.idle.Sub(s.began)/4) {
		return false
	}
	alive := 0
	for i := range s.units {
		switch u := &s.units[i]; {
		case u.save.kind == done && s.Last:
		case u.save.kind == done || u.free() || time.Since(u.heard) > 2*Timing.Beat:
			return false
		case u.claim.beats > 0:
			alive++
		default:
			return false
		}
	}
	return alive > 0
}

// gather loads the units that others have finished.
func (s *session) gather(ctx context.Context) error {
	alone := s.finished()
	for i := range s.units {
		if err := s.load(s.units[i].save); err != nil {
			return err
		}
	}
	if !s.finished() {
		return fmt.Errorf("the files in %s do not fit this run; move them away", s.Dir)
	}
	if s.Epilogue && !alone { // the folder is about to go, and whoever has not loaded this by then must do it all again
		select {
		case <-time.After(2 * Timing.Beat):
		case <-ctx.Done():
		}
	}
	return nil
}
