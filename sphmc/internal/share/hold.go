package share

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
)

var unitFormat = binfile.Format{Magic: "spheremc share\n", Version: 1}

// A hold is a claim of this process's, with a worker on it.
type hold struct {
	beat file // the latest
	stop context.CancelCauseFunc
}

type outcome struct {
	unit int
	err  error
}

// errOvertaken stops a worker whose state is of no more use.
var errOvertaken = errors.New("overtaken")

func (u *unit) free() bool {
	return u.held == nil && u.save.kind != done && (u.claim.kind == "" || u.claim.kind == free || time.Since(u.heard) > Timing.Silence)
}

// deal claims free units for idle workers, those that lag first.
func (s *session) deal(ctx context.Context) error {
	var open []int
	for i := range s.units {
		if s.units[i].free() {
			open = append(open, i)
		}
	}
	slices.SortStableFunc(open, func(i, j int) int { return cmp.Compare(s.units[i].save.n, s.units[j].save.n) })
	for ; len(open) > 0 && s.holding < s.Workers; open = open[1:] {
		i := open[0]
		mine := file{Stage: s.Stage, unit: i, kind: claim, n: s.units[i].claim.n + 1}
		if err := s.create(mine); errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return err
		}
		ctx, stop := context.WithCancelCause(ctx)
		s.units[i].held, s.holding = &hold{mine, stop}, s.holding+1
		go func() { s.outcomes <- outcome{i, s.work(ctx, i)} }()
	}
	s.starved.Store(len(open) > 0)
	return nil
}

// showLife renews the claims. It does not wait on the workers, so a step may take any time.
func (s *session) showLife() error {
	if time.Since(s.beaten) < Timing.Beat {
		return nil
	}
	s.beaten = time.Now()
	for i := range s.units {
		h := s.units[i].held
		if h == nil {
			continue
		}
		old := h.beat
		h.beat.kind, h.beat.beats = beat, old.beats+1
		if err := s.create(h.beat); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
		if old.kind == beat {
			_ = atomicfile.Remove(s.path(old))
		}
	}
	return nil
}

// release gives up the claim of a worker that has ended, and returns its error.
func (s *session) release(o outcome) error {
	h := s.units[o.unit].held
	h.stop(nil)
	s.units[o.unit].held, s.holding, s.idle = nil, s.holding-1, time.Now()
	_ = s.create(file{Stage: s.Stage, unit: o.unit, kind: free, n: h.beat.n}) // or else silence frees it
	return o.err
}

// leave ends the workers, who first save unless that is of no use.
func (s *session) leave(overtaken bool) (err error) {
	var cause error
	if overtaken {
		cause = errOvertaken
	}
	for i := range s.units {
		if h := s.units[i].held; h != nil {
			h.stop(cause)
		}
	}
	for s.holding > 0 {
		if failed := s.release(<-s.outcomes); err == nil || Fleeting(err) {
			err = failed
		}
	}
	return err
}

// work takes a unit on from its last save. If there are more units than workers
// it gives way after a save, so that they advance abreast and no worker runs dry
// long before the stage ends.
func (s *session) work(ctx context.Context, i int) error {
	files, err := s.list() // the last holder may have saved since the last look
	if err != nil {
		return err
	}
	saves, claims := s.latest(files)
	last := saves[i]
	if err := s.load(last); err != nil || last.kind == done {
		return err
	}
	const shortest = 5 * time.Millisecond
	for span := max(shortest, s.SaveEvery); ; {
		shift, cancel := context.WithTimeout(ctx, span)
		began := time.Now()
		err := s.Run(shift, i)
		cancel()
		if s.units[i].spent += time.Since(began); err != nil {
			return err
		}
		steps, finished := s.Reached(i)
		next := file{Stage: s.Stage, unit: i, kind: saved, n: steps}
		if finished {
			next.kind = done
		} else if errors.Is(context.Cause(ctx), errOvertaken) {
			return nil
		}
		began = time.Now()
		if next != last {
			last = next
			if err := atomicfile.Write(s.path(next), func(w io.Writer) error { return unitFormat.Write(w, s.transfer(i)) }); err != nil {
				return err
			}
		}
		s.prune(func(of file) bool {
			if of.Stage != s.Stage || of.unit != i {
				return false
			}
			return of.kind == saved && of.n < steps || slices.Contains([]string{claim, beat, free}, of.kind) && of.n < claims[i].n
		})
		if finished || ctx.Err() != nil || s.starved.Load() {
			return nil
		}
		span = max(shortest, s.SaveEvery, 10*time.Since(began)) // saving takes at most a tenth of the time
	}
}

// load loads a save, if there is one and it is ahead of the state at hand.
func (s *session) load(save file) error {
	if save.kind == "" {
		return nil
	}
	if steps, _ := s.Reached(save.unit); save.n <= steps {
		return nil
	}
	touched := false
	err := unitFormat.Read(s.path(save), func(f *binfile.Codec) {
		touched = true
		s.transfer(save.unit)(f)
	})
	switch {
	case err == nil:
		return nil
	case touched && Fleeting(err): // half a state is worse than none
		return ErrBehind
	}
	return fmt.Errorf("cannot load %s: %w", s.path(save), err)
}

func (s *session) transfer(i int) func(*binfile.Codec) {
	return func(f *binfile.Codec) {
		nanoseconds := int(s.units[i].spent)
		f.Int(&nanoseconds)
		s.units[i].spent = time.Duration(nanoseconds)
		s.Transfer(i, f)
	}
}
