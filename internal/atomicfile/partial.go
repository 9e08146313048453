package atomicfile

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// Partial returns a new hidden name beside path, under which to write what will
// replace it. The name tells [Sweep] which process is writing.
func Partial(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf("%s%s-%d-%s", partialPrefix(path), host(), os.Getpid(), rand.Text()[:6]))
}

func partialPrefix(path string) string { return "." + filepath.Base(path) + ".partial-" }

var partialName = regexp.MustCompile(`^\..+\.partial-([0-9a-f]{12})-(\d+)-[A-Z2-7]{6}$`)

// host is the same for processes that can look each other up by number.
// Containers may share a host's name, and yet number their processes apart.
var host = sync.OnceValue(func() string {
	name, _ := os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	return fmt.Sprintf("%.6x", sha256.Sum256([]byte(name+string(boot)+namespace)))
})

// silence is how long a writer on another host must have written nothing to count as dead.
const silence = 10 * time.Minute

// Sweep removes what killed writers left in the folder of path. A writer on this
// host is looked up, so its file goes as soon as it has ended, and never before.
// That of any other goes only if it was meant for path, and has long been silent.
// So does a partial folder, which may hold the last whole copy of its own path.
func Sweep(path string) {
	dir := filepath.Dir(path)
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), ".") {
			continue
		}
		partial, rival := filepath.Join(dir, e.Name()), strings.HasPrefix(e.Name(), partialPrefix(path))
		var abandoned bool
		if writer := partialName.FindStringSubmatch(e.Name()); writer != nil && writer[1] == host() {
			pid, _ := strconv.Atoi(writer[2])
			abandoned = (rival || !e.IsDir()) && ended(pid)
		} else {
			abandoned = rival && lastWritten(partial).Add(silence).Before(clock(path))
		}
		if abandoned {
			_ = RemoveAll(partial)
		}
	}
}

// ended reports whether this host surely has no such process.
func ended(pid int) bool {
	p, err := os.FindProcess(pid)
	if err != nil { // as only Windows does
		return runtime.GOOS == "windows" && !errors.Is(err, fs.ErrPermission)
	}
	defer func() { _ = p.Release() }()
	return errors.Is(p.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

// lastWritten returns the latest time of a file, or of anything in a folder.
func lastWritten(path string) (last time.Time) {
	_ = filepath.Walk(path, func(_ string, info fs.FileInfo, _ error) error {
		if info != nil && info.ModTime().After(last) {
			last = info.ModTime()
		}
		return nil
	})
	return last
}

// clock returns the time that a new file beside path gets, or zero if none can be
// made. On NFS that is the server's, which need not be this host's.
var clock = func(path string) (now time.Time) {
	probe := Partial(path)
	if os.WriteFile(probe, nil, 0o666) == nil {
		now = lastWritten(probe)
		_ = Remove(probe)
	}
	return now
}
