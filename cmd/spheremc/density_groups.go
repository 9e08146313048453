package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spheremc/spheremc/densityest"
)

const maxGroups = 50

// A densityGroup is the rows that get one density: all of them, without --group.
type densityGroup struct {
	fitFlags    // with the group's own checkpoint and export
	label, task string
	rows        int
	model       *densityest.Model
}

// split returns the groups in the order in which the file first has them.
func (f *densityFlags) split(in *densityInput) ([]densityGroup, error) {
	values := in.Columns[0].Values
	if in.labels == nil {
		model, err := in.newModel(values, in.weights)
		return []densityGroup{{fitFlags: f.fitFlags, task: "sampling", rows: len(values), model: model}}, err
	}
	var labels []string
	rows := map[string][]int{}
	for i, label := range in.labels.Labels {
		if rows[label] == nil {
			labels = append(labels, label)
		}
		rows[label] = append(rows[label], i)
	}
	if len(labels) > maxGroups {
		return nil, fmt.Errorf("%q has %d labels, and --group takes at most %d; choose some with --where", in.labels.Name, len(labels), maxGroups)
	}
	groups := make([]densityGroup, len(labels))
	for k, label := range labels {
		model, err := in.newModel(pickRows(values, rows[label]), pickRows(in.weights, rows[label]))
		if err != nil {
			return nil, fmt.Errorf("group %q: %w; --where %q leaves it out", label, err, in.labels.Name+"!="+label)
		}
		g := densityGroup{f.fitFlags, label, fmt.Sprintf("sampling group %d of %d", k+1, len(labels)), len(rows[label]), model}
		g.checkpoint, g.export = groupPath(f.checkpoint, k, label), groupPath(f.export, k, label)
		groups[k] = g
	}
	return groups, nil
}

func (in *densityInput) newModel(values, weights []float64) (*densityest.Model, error) {
	switch {
	case weights == nil:
		return densityest.New(values, in.opts)
	case in.counted:
		return densityest.NewCounted(values, weights, in.opts)
	}
	return densityest.NewWeighted(values, weights, in.opts)
}

// pickRows returns nil for a nil column.
func pickRows(column []float64, rows []int) (picked []float64) {
	for i := 0; column != nil && i < len(rows); i++ {
		picked = append(picked, column[rows[i]])
	}
	return picked
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// groupPath makes draws-2-north.csv of draws.csv. The number keeps apart labels
// that a file system would not.
func groupPath(path string, index int, label string) string {
	if path == "" {
		return ""
	}
	path, label = filepath.Clean(path), unsafeInName.ReplaceAllString(label, "-")
	extension := filepath.Ext(path)
	suffix := strings.TrimRight(fmt.Sprintf("-%d-%.30s", index+1, strings.TrimLeft(label, "-")), "-")
	return strings.TrimSuffix(path, extension) + suffix + extension
}
