package study

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// Jobs above this cost, some twenty seconds of one core, keep a checkpoint.
var checkpointCost = 1.5e9

// Run returns the results of the jobs, in their order. It runs those that are
// not stored yet, on all cores, and stores each as it ends: cancellation loses
// no finished job, and a long job resumes from its checkpoint.
//
// Progress, if not nil, is called several times a second, never concurrently,
// with the work done and to be done in arbitrary units.
func (s Store) Run(ctx context.Context, jobs []Job, progress func(done, total int)) ([]Result, error) {
	results, missing, err := s.Load(jobs)
	if err != nil || len(missing) == 0 {
		return results, err
	}
	// The longest go first, so that no core is left alone with one at the end.
	slices.SortFunc(missing, func(a, b Job) int {
		return cmp.Or(cmp.Compare(b.cost(), a.cost()), cmp.Compare(a.String(), b.String()))
	})
	missing = slices.Compact(missing)
	if err := checkAll(ctx, missing); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return nil, fmt.Errorf("study: cannot make the store: %w", err)
	}
	if err := s.fill(ctx, missing, newTally(missing, progress)); err != nil {
		return nil, err
	}
	results, missing, err = s.Load(jobs)
	if len(missing) > 0 {
		return nil, fmt.Errorf("study: the result of %v was removed from the store during the run", missing[0])
	}
	return results, err
}

// checkAll finds a job that cannot start before any other has taken time.
func checkAll(ctx context.Context, jobs []Job) error {
	checked := map[Job]bool{}
	for _, j := range jobs {
		anySeed := j
		anySeed.Seed = 0
		if checked[anySeed] {
			continue
		}
		checked[anySeed] = true
		if err := ctx.Err(); err != nil {
			return fmt.Errorf("study: stopped before any job began: %w", err)
		}
		if err := j.Check(); err != nil {
			return fmt.Errorf("job %v: %w", j, err)
		}
	}
	return nil
}

func (s Store) fill(ctx context.Context, jobs []Job, t *tally) error {
	queue := make(chan Job, len(jobs))
	for _, j := range jobs {
		queue <- j
	}
	close(queue)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var first error
	var once sync.Once
	var workers sync.WaitGroup
	cores := runtime.GOMAXPROCS(0)
	atOnce := min(cores, len(jobs))
	for range atOnce {
		workers.Go(func() {
			for j := range queue {
				if err := s.runJob(ctx, j, cores/atOnce, t.reporter(j)); err != nil {
					once.Do(func() { first = err })
					cancel()
					return
				}
			}
		})
	}
	workers.Wait()
	return first
}

func (s Store) runJob(ctx context.Context, j Job, workers int, progress func(done, total int)) error {
	checkpoint := ""
	if j.cost() > checkpointCost {
		checkpoint = s.path(j, ".checkpoint")
	}
	r, err := j.run(ctx, workers, checkpoint, progress)
	if err == nil {
		err = s.write(r)
	}
	if err != nil {
		return fmt.Errorf("job %v: %w", j, err)
	}
	if checkpoint != "" {
		_ = atomicfile.Remove(checkpoint) // a duplicate of this job may have done so already
	}
	return nil
}

// A tally adds up the progress of jobs that run at once, weighted by cost.
type tally struct {
	mu          sync.Mutex
	done, total float64
	report      func(done, total int)
}

func newTally(jobs []Job, report func(done, total int)) *tally {
	t := &tally{report: report}
	for _, j := range jobs {
		t.total += j.cost()
	}
	return t
}

func (t *tally) reporter(j Job) func(done, total int) {
	if t.report == nil {
		return nil
	}
	const units = 1_000_000
	counted := 0.0
	return func(done, total int) {
		t.mu.Lock()
		defer t.mu.Unlock()
		share := float64(done) / float64(total)
		t.done += (share - counted) * j.cost()
		counted = share
		t.report(int(units*t.done/t.total+0.5), units)
	}
}
