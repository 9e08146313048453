package explore

import (
	"sync/atomic"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A task is a piece of a round, which is done in short steps.
type task interface {
	Step()
	Steps() int         // so far
	Evaluations() int   // likewise
	Progress() float64  // 1 when it is done
	Witness() []float64 // a point at which it found the symmetry broken, if it did
	Transfer(f *binfile.Codec)
}

// A Worker does its tasks one after another, with a potential of its own.
type Worker struct {
	phi     *space.Potential
	tasks   []task
	percent atomic.Int32 // for other goroutines to read
}

// Step takes the worker's next step, and reports whether there was one.
func (l *Worker) Step() bool {
	for i, t := range l.tasks {
		if p := t.Progress(); p < 1 {
			if percent := int32(100 * (float64(i) + p) / float64(len(l.tasks))); percent != l.percent.Load() {
				l.percent.Store(percent)
			}
			t.Step()
			return true
		}
	}
	l.percent.Store(100)
	return false
}

// Reached returns the steps that the worker has taken in this round, and whether they are all.
func (l *Worker) Reached() (steps int, done bool) {
	done = true
	for _, t := range l.tasks {
		steps, done = steps+t.Steps(), done && !(t.Progress() < 1)
	}
	return steps, done
}

// Transfer saves or loads the worker's progress in this round.
func (l *Worker) Transfer(f *binfile.Codec) {
	for _, t := range l.tasks {
		t.Transfer(f)
	}
}

func (l *Worker) progress() float64 { return float64(l.percent.Load()) / 100 }

// worker returns the one that does the i-th task of a round.
func (e *Explorer) worker(i int) *Worker { return e.workers[i%len(e.workers)] }

// tasksOf returns the round's tasks in the order in which they were dealt.
func tasksOf[T task](e *Explorer) (tasks []T) {
	for i := 0; i/len(e.workers) < len(e.worker(i).tasks); i++ {
		tasks = append(tasks, e.worker(i).tasks[i/len(e.workers)].(T))
	}
	return tasks
}

// witness returns a point at which a task found the suspected symmetry broken, if any did.
func (e *Explorer) witness() []float64 {
	for _, t := range tasksOf[task](e) {
		if z := t.Witness(); len(z) > 0 {
			return z
		}
	}
	return nil
}
