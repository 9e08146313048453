// Package share lets several processes do one run, through a folder beside its
// checkpoint. It knows nothing of chains.
//
// A run is a series of stages, and a stage is a set of units that share nothing
// and are deterministic. A process claims a free unit, works on it from its last
// save, and saves it now and then. When all are done, every process loads them
// and goes on to the next stage. Claims only spare work: two processes that do
// one unit get the same state. So nothing rests on locks or on the hosts' clocks.
//
// No file changes once it is there, and its name says all but the state, so one
// listing of the folder shows the whole stage.
package share

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// A Stage is a place in a run at which all units meet.
type Stage struct {
	Round, Draws int
	Epilogue     bool // it follows the last stage, and no checkpoint holds what it makes
}

func (s Stage) before(t Stage) bool {
	order := cmp.Or(cmp.Compare(s.Round, t.Round), cmp.Compare(s.Draws, t.Draws))
	return order < 0 || order == 0 && !s.Epilogue && t.Epilogue
}

var noStage = Stage{Round: -1}

// The kinds of file, and what the numbers in their names mean.
const (
	start  = "start"  // the whole run as the stage begins, as a checkpoint
	scribe = "scribe" // the claim to write that
	claim  = "claim"  // the n-th claim on a unit
	beat   = "beat"   // its holder has shown that it lives so many times
	free   = "free"   // it has been given up
	saved  = "saved"  // the unit after n steps
	done   = "done"   // likewise, at the end of the stage
)

// A file is one of the folder's.
type file struct {
	Stage
	unit     int
	kind     string
	n, beats int
}

func (f file) String() string {
	mark := ""
	if f.Epilogue {
		mark = "e"
	}
	return fmt.Sprintf("%d-%d%s-%d.%s-%d-%d", f.Round, f.Draws, mark, f.unit, f.kind, f.n, f.beats)
}

var fileName = regexp.MustCompile(`^(\d+)-(\d+)(e?)-(\d+)\.(start|scribe|claim|beat|free|saved|done)-(\d+)-(\d+)$`)

func parse(name string) (f file, ok bool) {
	match := fileName.FindStringSubmatch(name)
	if match == nil {
		return f, false
	}
	number := func(i int) int { n, _ := strconv.Atoi(match[i]); return n }
	f = file{Stage{number(1), number(2), match[3] != ""}, number(4), match[5], number(6), number(7)}
	return f, f.String() == name
}

// A Folder is one process's view of a shared run.
type Folder struct {
	Dir   string
	Terms Terms

	checkpoint string
	stamp      string // of the checkpoint that was last loaded
	loaded     Stage  // whose start was
	advanced   bool   // the process has got beyond that checkpoint
}

// Beside returns the folder of a checkpoint. It is made only once there is work to share.
func Beside(checkpoint string) *Folder {
	return &Folder{Dir: checkpoint + ".shared", checkpoint: checkpoint, loaded: noStage}
}

// InUse reports whether a shared run has been begun and not finished.
func (f *Folder) InUse() bool {
	_, err := os.Stat(filepath.Join(f.Dir, termsName))
	files, _ := f.list()
	return err == nil || len(files) > 0
}

func (f *Folder) path(of file) string { return filepath.Join(f.Dir, of.String()) }

func (f *Folder) list() (files []file, err error) {
	entries, err := os.ReadDir(f.Dir)
	for _, e := range entries {
		if file, ok := parse(e.Name()); ok {
			files = append(files, file)
		}
	}
	return files, err
}

// create makes an empty file, and fails if it is there. That is atomic from NFS 3 on.
func (f *Folder) create(of file) error {
	empty, err := os.OpenFile(f.path(of), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	return empty.Close()
}

// prune removes the obsolete files, whole or partial, and returns how many it spared.
// What it cannot remove is only in the way until the next time.
func (f *Folder) prune(obsolete func(file) bool) (spared int) {
	entries, _ := os.ReadDir(f.Dir)
	for _, e := range entries {
		name, _, _ := strings.Cut(strings.TrimPrefix(e.Name(), "."), ".partial-")
		if file, ok := parse(name); ok && obsolete(file) {
			_ = atomicfile.Remove(filepath.Join(f.Dir, e.Name()))
		} else if ok {
			spared++
		}
	}
	return spared
}

// Clear removes the folder once the checkpoint holds the run to the end of a
// stage. What a longer run has added stays, and so does anything of the user's.
func (f *Folder) Clear(end Stage) {
	if f.prune(func(of file) bool { return !end.before(of.Stage) }) == 0 {
		atomicfile.Sweep(filepath.Join(f.Dir, termsName))
		_ = atomicfile.Remove(filepath.Join(f.Dir, termsName))
		if info, err := os.Lstat(f.Dir); err == nil && info.IsDir() {
			_ = atomicfile.Remove(f.Dir)
		}
	}
}

// Source returns the file to load the run from: the checkpoint if it is new to
// this process, and otherwise the latest start of a stage, or "" if there is none.
func (f *Folder) Source() string {
	if stamp, changed := f.checkpointChanged(); changed {
		f.stamp, f.loaded, f.advanced = stamp, noStage, false
		return f.checkpoint
	}
	files, _ := f.list()
	if f.loaded = latestStart(files); f.loaded != noStage {
		f.advanced = true
		return f.path(file{Stage: f.loaded, kind: start})
	}
	if f.stamp, _ = stampOf(f.checkpoint); f.stamp != "" {
		return f.checkpoint
	}
	return ""
}

// Advanced reports whether the process holds more of the run than the checkpoint did.
func (f *Folder) Advanced() bool { return f.advanced }

// behind reports whether others have left a stage, so that its files may be gone.
func (f *Folder) behind(s Stage, files []file) bool {
	latest := latestStart(files)
	_, changed := f.checkpointChanged()
	return changed || s.before(latest) && f.loaded.before(latest)
}

func latestStart(files []file) Stage {
	latest := noStage
	for _, of := range files {
		if of.kind == start && latest.before(of.Stage) {
			latest = of.Stage
		}
	}
	return latest
}

func (f *Folder) checkpointChanged() (stamp string, changed bool) {
	stamp, err := stampOf(f.checkpoint)
	return stamp, stamp != f.stamp && !Fleeting(err)
}

// stampOf tells a checkpoint by its size and its checksum, which NFS cannot
// have cached, as it may the time. That of an unreadable one is the error.
func stampOf(path string) (string, error) {
	var sum [4]byte
	var info fs.FileInfo
	f, err := os.Open(path)
	if err == nil {
		defer f.Close()
		info, err = f.Stat()
	}
	if err == nil {
		_, err = f.ReadAt(sum[:], info.Size()-int64(len(sum)))
	}
	switch {
	case err == nil:
		return fmt.Sprint(info.Size(), sum), nil
	case Fleeting(err):
		return "", err
	}
	return err.Error(), err
}

// Fleeting reports whether err comes of another process removing or replacing a
// file, so that another look will do.
func Fleeting(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE) || atomicfile.Busy(err)
}
