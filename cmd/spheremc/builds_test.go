//go:build linux && amd64

package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/sphmc/draws"
)

// Each build rounds a model's fit in its own way. Each must take up the others' checkpoints, with the draws that they hold.
func TestBuildsBattery(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY=1 to move checkpoints between builds")
	}
	if _, err := exec.LookPath("qemu-aarch64"); err != nil {
		t.Skip("qemu-aarch64 is not installed")
	}
	dir := t.TempDir()
	var builds [][]string
	for _, env := range []string{"GOAMD64=v1", "GOAMD64=v3", "GOFLAGS=-tags=noasm", "GOARCH=arm64"} {
		path := filepath.Join(dir, env)
		cmd := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", path, ".")
		cmd.Env = append(os.Environ(), env, "CGO_ENABLED=0")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", env, err, out)
		}
		builds = append(builds, []string{path})
	}
	builds[3] = []string{"qemu-aarch64", builds[3][0]}
	models := doors(t)
	for seed := range uint64(8) { // builds often disagree on the signs of such a prior's axes
		rng, data := rand.New(rand.NewPCG(seed, 1)), "size"
		for range 300 {
			data += fmt.Sprintf("\n%.5f", math.Exp(0.6*rng.NormFloat64()))
		}
		models = append(models, door{name: fmt.Sprint("skewed density ", seed), line: "density -", good: data})
	}
	for _, d := range models {
		dir := t.TempDir()
		var before []float64
		for i, build := range append(builds, builds[0]) {
			args := strings.Fields(d.line + " --json --chains 1 --warmup 300 --keep-every 1 --checkpoint saved --export run.zarr --draws " + strconv.Itoa(100+10*i))
			cmd := exec.CommandContext(t.Context(), build[0], slices.Concat(build[1:], args)...)
			cmd.Dir, cmd.Stdin = dir, strings.NewReader(d.good)
			if out, err := cmd.CombinedOutput(); err != nil {
				t.Fatalf("%s, under %v: %v\n%.500s", d.name, build, err, out)
			}
			run, err := draws.Load(filepath.Join(dir, "run.zarr"))
			if err != nil {
				t.Fatal(err)
			}
			now := slices.Concat(run.States()...)
			if len(now) <= len(before) || !slices.Equal(now[:len(before)], before) {
				t.Errorf("%s: %v did not go on from the saved draws", d.name, build)
			}
			before = now
		}
	}
}
