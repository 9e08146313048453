package progress

import (
	"strings"
	"testing"
	"time"
)

func TestMeter(t *testing.T) {
	for terminal, want := range map[bool]string{
		false: "work: 60%, 24s left\n",
		true:  "\rwork [##################------------]  60%, 24s left\r" + strings.Repeat(" ", 52) + "\r",
	} {
		var out strings.Builder
		clock := time.Unix(1, 0)
		m := New(&out, "work")
		m.terminal, m.now = terminal, func() time.Time { return clock }
		m.Update(50, 100) // as after resuming
		clock = clock.Add(6 * time.Second)
		m.Update(60, 100)
		m.Update(61, 100) // too soon to show
		m.Close()
		if out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	}
}
