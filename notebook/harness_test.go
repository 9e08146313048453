package notebook

import (
	"regexp"
	"strings"
	"sync"
	"testing"
)

// A screen stands for the front end of one cell.
type screen struct {
	mutex    sync.Mutex
	ids      []string
	displays map[string]string
	errors   strings.Builder
	status   int
}

func (s *screen) update(id, html string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if _, shown := s.displays[id]; !shown {
		s.ids = append(s.ids, id)
	}
	s.displays[id] = html
}

var markup = regexp.MustCompile(`(?s)<script.*?</script>|<[^>]*>`)

// text returns what is left on the screen.
func (s *screen) text() string {
	var all []string
	for _, id := range s.ids {
		all = append(all, strings.Fields(markup.ReplaceAllString(s.displays[id], " "))...)
	}
	return strings.Join(all, " ")
}

type exited struct{}

// cell runs the body on a new notebook, as a new process would.
func cell(t *testing.T, dir string, body func(nb *Notebook)) (s *screen) {
	t.Helper()
	s = &screen{displays: map[string]string{}}
	realErr, realExit := stderr, exit
	stderr, exit = &s.errors, func(status int) {
		s.status = status
		panic(exited{})
	}
	defer func() {
		stderr, exit = realErr, realExit
		if r := recover(); r != nil && r != (exited{}) {
			panic(r)
		}
	}()
	nb := New(s.update, func() {})
	nb.Dir = dir
	body(nb)
	return s
}

// quietly runs a cell that should neither fail nor leave anything shown.
func quietly(t *testing.T, dir string, body func(nb *Notebook)) {
	t.Helper()
	if s := cell(t, dir, body); s.status != 0 || s.errors.Len() > 0 || s.text() != "" {
		t.Fatalf("the cell ended with status %d, and showed %q and %q", s.status, s.text(), s.errors.String())
	}
}
