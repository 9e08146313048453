package space

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
)

// A failure ends a step. Steps panic with it so that they can read like the
// paper's algorithms; Guard turns it back into an error.
type failure struct{ error }

// Fail ends the step under way with an error.
func Fail(format string, args ...any) { panic(failure{fmt.Errorf(format, args...)}) }

// Guard runs f, and returns a failure or a panic of the user's code as an error.
func Guard(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.error
		default:
			err = fmt.Errorf("panic%s: %v", panicSite(), r)
		}
	}()
	f()
	return nil
}

// panicSite names the line that panicked, for a caller that is recovering.
func panicSite() string {
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for {
		frame, more := frames.Next()
		if frame.Function != "" && !strings.HasPrefix(frame.Function, "runtime.") {
			// Not as file:line, which crashes GoNB when its main.go is named so without a column.
			return fmt.Sprintf(" at %s, line %d", filepath.Base(frame.File), frame.Line)
		}
		if !more {
			return ""
		}
	}
}
