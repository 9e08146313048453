package slurm

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// The directives hold no path, because sbatch does not read them as a shell
// would. exec lets Slurm's SIGTERM reach the program.
const scriptTemplate = `#!/bin/sh
# spheremc job array, format version 2
#SBATCH --job-name=spheremc
#SBATCH %s
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append

if ! [ "$SLURM_ARRAY_TASK_ID" -lt %d ]; then
	echo "this array has no task '$SLURM_ARRAY_TASK_ID'" >&2
	exit 2
fi
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"
cd %s || exit
exec %s
`

// script returns that of so many of the batch's tasks, from the first on.
func (b Batch) script(command []string, first, tasks int) []byte {
	line := words(command)
	if b.Input != nil {
		line += fmt.Sprintf(` "$((%d + SLURM_ARRAY_TASK_ID))" %d`, first, b.Tasks)
	}
	return fmt.Appendf(nil, scriptTemplate, arrayOption(tasks), tasks, Quote(cmp.Or(b.WorkDir, "/")), line)
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./-][A-Za-z0-9_./=:,-]*$`)

// Quote returns s as one word of a POSIX shell.
func Quote(s string) string {
	if plainWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

func words(list []string) string {
	quoted := make([]string, len(list))
	for i, s := range list {
		quoted[i] = Quote(s)
	}
	return strings.Join(quoted, " ")
}

// install stores a file in dir, under the pattern filled in with a hash of its content.
func install(dir, pattern string, content []byte) (string, error) {
	sum := sha256.Sum256(content)
	path := filepath.Join(dir, fmt.Sprintf(pattern, hex.EncodeToString(sum[:8])))
	// On NFS, replacing a program kills the tasks that are running it.
	if old, err := os.ReadFile(path); err != nil || sha256.Sum256(old) != sum {
		if err := atomicfile.WriteBytes(path, content); err != nil {
			return "", err
		}
	}
	return path, nil
}

// installProgram does so for an executable.
func installProgram(dir, pattern string, content []byte) (string, error) {
	path, err := install(dir, pattern, content)
	if err != nil {
		return "", err
	}
	info, err := os.Stat(path)
	if err != nil || info.Mode()&0o100 != 0 {
		return path, err
	}
	return path, os.Chmod(path, info.Mode()|(info.Mode()&0o444)>>2) // whoever may read it may run it
}
