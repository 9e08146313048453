package notebook

import (
	"context"
	"crypto/rand"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spheremc/spheremc/figure"
)

// A task is work that has a progress bar, and that the stop button cancels.
type task struct {
	nb           *Notebook
	label, id    string
	release      context.CancelFunc
	start, drawn time.Time
	first, share float64 // done at the first report, and at the latest
	visible      bool
}

const barInterval = 400 * time.Millisecond // Jupyter drops updates that come too fast

func (nb *Notebook) begin(label string) (context.Context, *task) {
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	return ctx, &task{nb: nb, label: label, id: rand.Text(), release: release, drawn: time.Now()}
}

func (t *task) report(done, total int) {
	t.share = float64(done) / float64(max(total, 1))
	if t.start.IsZero() || t.share < t.first { // a run may resume, or go on past its plan
		t.start, t.first = time.Now(), t.share
	}
	if time.Since(t.drawn) < barInterval {
		return
	}
	var left time.Duration
	if gained := t.share - t.first; gained > 0.01 {
		left = time.Duration(float64(time.Since(t.start)) * (1 - t.share) / gained)
	}
	t.drawn, t.visible = time.Now(), true
	t.nb.update(t.id, figure.ProgressBar(t.label, t.share, left))
}

// end removes the bar, and gives the stop button back.
func (t *task) end() {
	if t.visible {
		t.nb.update(t.id, "")
		t.nb.sync()
	}
	t.release()
}

const interrupted = 130 // the exit status, as of the command
