package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// With this variable the test program writes a file, and stalls half-way until its input ends.
const stallAt = "SPHEREMC_TEST_STALL_AT"

func TestMain(m *testing.M) {
	if path := os.Getenv(stallAt); path != "" {
		if Write(path, func(w io.Writer) error { fmt.Println(); _, err := io.Copy(w, os.Stdin); return err }) != nil {
			os.Exit(1)
		}
		return
	}
	m.Run()
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func stall(t *testing.T, path string) (writer *exec.Cmd, input io.Closer) {
	writer = exec.CommandContext(t.Context(), os.Args[0])
	writer.Env = append(os.Environ(), stallAt+"="+path)
	input, err1 := writer.StdinPipe()
	output, err2 := writer.StdoutPipe()
	check(t, err1, err2, writer.Start())
	_, err := bufio.NewReader(output).ReadByte()
	check(t, err)
	return writer, input
}

func TestKilledWritersFileGoesAtOnceAndALiveOnesNever(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	live, input := stall(t, path)
	partial, longAgo := names(dir)[0], time.Now().AddDate(-1, 0, 0)
	check(t, os.Chtimes(filepath.Join(dir, partial), longAgo, longAgo))
	same, _ := stall(t, path)
	other, _ := stall(t, filepath.Join(dir, "other"))
	if len(names(dir)) != 3 {
		t.Fatalf("three live writers have %v", names(dir))
	}
	for _, writer := range []*exec.Cmd{same, other} {
		check(t, writer.Process.Kill())
		_ = writer.Wait()
	}
	if check(t, WriteBytes(path, nil)); !slices.Equal(names(dir), []string{partial, "file"}) {
		t.Errorf("left %v, want the file and %s", names(dir), partial)
	}
	check(t, input.Close(), live.Wait())
}

func TestOtherHostsAreJudgedByTheFileServersClock(t *testing.T) {
	local := clock
	defer func() { clock = local }()
	for _, skew := range []time.Duration{0, -3 * time.Hour, 3 * time.Hour} {
		clock = func(path string) time.Time { return local(path).Add(skew) }
		dir, now := t.TempDir(), time.Now().Add(skew)
		// No process here has that number. The short names are those of earlier releases.
		const away = ".partial-0123456789ab-99999999-"
		fresh := []string{".file" + away + "FRESH2", ".file.partial-123/new/chunk", ".file.partial-FRESHFRESH"}
		stale := []string{".file" + away + "STALE2", ".file.partial-456/new/chunk", ".file.partial-STALESTALE", ".other" + away + "STALE2", "file"}
		for _, name := range slices.Concat(fresh, stale) {
			path := filepath.Join(dir, name)
			check(t, os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, nil, 0o666))
			for p := path; p != dir; p = filepath.Dir(p) {
				check(t, os.Chtimes(p, now, now.Add(-time.Hour)))
			}
			if slices.Contains(fresh, name) {
				check(t, os.Chtimes(path, now, now))
			}
		}
		want := []string{fresh[0], ".file.partial-123", fresh[2], stale[3], "file"}
		if Sweep(filepath.Join(dir, "file")); !slices.Equal(names(dir), want) {
			t.Errorf("with the server %v ahead: left %v, want %v", skew, names(dir), want)
		}
	}
}
