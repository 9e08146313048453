// Package draws exports a run for other tools: as Zarr v2 in the layout of
// ArviZ, or as CSV for R's posterior package. [Load] reads either again.
//
// An export has one row per chain and draw, holding the quantities, the state
// x and the sampler's statistics. If the run kept the state of every n-th draw,
// the export has only those draws, so that a row never mixes two of them. If
// it kept no states, the export has every draw and no x.
//
// Parameters are among the quantities. The pointwise log-likelihood, if the run
// has it, is the group log_likelihood in Zarr and the columns log_lik[i] in CSV.
//
// A run of package model has its variables in place of x. In Zarr each is one array,
// with its labels as coordinates. KeepEvery thins them.
//
// In a Symmetric run each state has a random sign, so x seems to have a mean of
// zero and to mix perfectly. The export then also has x_aligned, without them.
package draws

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/sphmc"
)

// A format is a kind of export.
type format struct {
	// replaceable returns an error unless what exists at path may be overwritten.
	replaceable func(path string, info fs.FileInfo) error
	write       func(path string, t *table) error
	read        func(path string) (*export, error)
}

var formats = map[string]format{
	".zarr": {replaceableZarr, writeZarr, readZarr},
	".csv":  {replaceableCSV, writeCSV, readCSV},
}

func formatOf(path string) (format, error) {
	f, ok := formats[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return f, errors.New("the name must end in .zarr or .csv")
	}
	return f, nil
}

// Save writes res to path, whose extension, .zarr or .csv, chooses the format.
// The export appears whole or not at all. It replaces an earlier export, and
// refuses to replace anything else.
func Save(path string, res *sphmc.Result) error {
	t, err := newTable(res)
	if err != nil {
		return refusal(path, err)
	}
	f, target, err := locate(path)
	if err != nil {
		return refusal(path, err)
	}
	return refusal(path, f.write(target, t))
}

// Check returns the error that [Save] would give for path, if any, so that a
// mistake shows before a long run.
func Check(path string) error {
	_, _, err := locate(path)
	return refusal(path, err)
}

func refusal(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("draws: cannot export to %s: %w", path, err)
}

// locate returns the format of path and the place it stands for, once that is
// known to be writable and to hold nothing of the user's.
func locate(path string) (f format, target string, err error) {
	target = filepath.Clean(path)
	if f, err = formatOf(target); err != nil {
		return f, "", err
	}
	if linked, err := filepath.EvalSymlinks(target); err == nil {
		target = linked
	}
	if err := f.vacant(target); err != nil {
		return f, "", err
	}
	probe, err := workspace(target)
	if err != nil {
		return f, "", err
	}
	return f, target, atomicfile.Remove(probe)
}

// vacant returns an error unless path is free or may be overwritten. It looks
// again if another writer has replaced what it was looking at.
func (f format) vacant(path string) (err error) {
	for range rivals {
		var before fs.FileInfo
		if before, err = os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		if err = f.replaceable(path, before); err == nil {
			return nil
		}
		if after, gone := os.Lstat(path); gone == nil && os.SameFile(before, after) && before.ModTime().Equal(after.ModTime()) {
			break
		}
	}
	return err
}

// rivals is how many other writers of one export may get in the way, as the
// tasks of a shared run do when they end together.
const rivals = 1024

var errForeign = errors.New("it exists and is not an export of spheremc; move it away or choose another name")
