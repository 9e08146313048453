package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// A Store is a folder that holds one file per finished job. Any number of
// processes may fill it at once, on one machine or on many.
type Store struct {
	Dir string
}

const (
	resultFormat  = "spheremc result"
	resultVersion = 1
)

// resultFile is the stored form of a result.
type resultFile struct {
	Format   string          `json:"format"`
	Version  int             `json:"version"`
	Checksum uint32          `json:"crc32c"` // of the bytes of Result
	Result   json.RawMessage `json:"result"`
}

func checksum(b []byte) uint32 { return crc32.Checksum(b, crc32.MakeTable(crc32.Castagnoli)) }

// path escapes the name, so that no text in a job leads out of the store.
func (s Store) path(j Job, extension string) string {
	return filepath.Join(s.Dir, url.QueryEscape(j.String())+extension)
}

// Load returns the stored results of the jobs, in their order, and the jobs
// that have none yet.
func (s Store) Load(jobs []Job) (results []Result, missing []Job, err error) {
	if s.Dir == "" {
		return nil, nil, errors.New("study: the store has no Dir")
	}
	for _, j := range jobs {
		r, err := s.read(j)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			missing = append(missing, j)
		case err != nil:
			return nil, nil, fmt.Errorf("study: cannot read %s: %w", s.path(j, ".json"), err)
		default:
			results = append(results, r)
		}
	}
	return results, missing, nil
}

func (s Store) read(j Job) (r Result, err error) {
	data, err := os.ReadFile(s.path(j, ".json"))
	if err != nil {
		return r, err
	}
	var file resultFile
	err = json.Unmarshal(data, &file)
	if file.Version > resultVersion {
		return r, fmt.Errorf("it has format version %d, and this release reads up to %d; upgrade spheremc", file.Version, resultVersion)
	}
	if err != nil || file.Format != resultFormat || file.Checksum != checksum(file.Result) || json.Unmarshal(file.Result, &r) != nil {
		return r, errors.New("it is truncated or damaged; move it away, and the job will run again")
	}
	if r.Job != j {
		return r, fmt.Errorf("it holds the result of another job, %v; move it away, and the job will run again", r.Job)
	}
	return r, nil
}

func (s Store) write(r Result) error {
	body, err := json.Marshal(r)
	if err != nil {
		return err
	}
	data, err := json.Marshal(resultFile{resultFormat, resultVersion, checksum(body), body})
	if err != nil {
		return err
	}
	path := s.path(r.Job, ".json")
	atomicfile.Sweep(path)
	return atomicfile.WriteBytes(path, append(data, '\n'))
}
