package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/study"
)

// A manifest lists the jobs of the study in an output folder, so that a report
// can tell which are missing.
type manifest struct {
	Paper bool        `json:"paper"`
	Quick bool        `json:"quick"`
	Jobs  []study.Job `json:"jobs"`
}

type manifestFile struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	manifest
}

const (
	manifestFormat  = "spheremc study"
	manifestVersion = 1
)

func manifestPath(dir string) string { return filepath.Join(dir, "study.json") }

func storeIn(dir string) study.Store { return study.Store{Dir: filepath.Join(dir, "store")} }

func readManifest(dir string) (manifest, error) {
	path := manifestPath(dir)
	data, err := os.ReadFile(path)
	if err != nil {
		return manifest{}, err
	}
	var file manifestFile
	err = json.Unmarshal(data, &file)
	if file.Format == manifestFormat && file.Version > manifestVersion {
		return manifest{}, fmt.Errorf("%s has format version %d, and this release reads up to %d; upgrade spheremc", path, file.Version, manifestVersion)
	}
	if err != nil || file.Format != manifestFormat || len(file.Jobs) == 0 {
		return manifest{}, fmt.Errorf("%s is damaged, or is not a study of spheremc; move it away, and run reproduce or sweep again", path)
	}
	return file.manifest, nil
}

// write makes m the study of dir. It replaces only a manifest that it can read.
func (m manifest) write(dir string) error {
	if _, err := readManifest(dir); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	data, err := json.MarshalIndent(manifestFile{manifestFormat, manifestVersion, m}, "", " ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return atomicfile.WriteBytes(manifestPath(dir), append(data, '\n'))
}
