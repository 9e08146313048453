package notebook

import (
	"crypto/rand"
	"time"

	"github.com/spheremc/spheremc/figure"
)

// Tests shorten these.
var (
	browserWait = 5 * time.Second
	idleWait    = time.Minute
)

// Slide shows draw(first), and draws again at each position of a slider. The
// function slider makes the widget and returns its positions:
//
//	nb.Slide(30, draw, func() <-chan int { return widgets.Slider(1, 100, 30).Done().Listen().LatestOnly().C })
//
// A cell has to keep running for its widget to work. It ends at the stop button
// or after a minute of rest, and at once if no browser answers, as under
// nbconvert. The last picture stays, and is saved with the notebook.
func (nb *Notebook) Slide(first int, draw func(position int) figure.Block, slider func() <-chan int) {
	ctx, task := nb.begin("")
	defer task.end()
	picture, hint := rand.Text(), rand.Text()
	show := func(id string, b figure.Block) {
		nb.update(id, b.HTML())
		nb.sync()
	}
	show(picture, draw(first))
	made := make(chan (<-chan int), 1)
	go func() { made <- slider() }() // which waits for ever without a browser

	var positions <-chan int
	for wait := browserWait; ; wait = idleWait {
		select {
		case positions = <-made:
			show(hint, figure.Paragraph("Move the slider. Press stop to go on to other cells."))
			continue
		case position, open := <-positions:
			if open {
				show(picture, draw(position))
				continue
			}
		case <-time.After(wait):
		case <-ctx.Done():
		}
		show(hint, figure.Paragraph("Run this cell to use the slider."))
		return
	}
}
