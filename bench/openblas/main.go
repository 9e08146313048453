// Command openblas compares the batched product and the Darcy solver with
// single-threaded OpenBLAS:
//
//	go run ./bench/openblas
//
// It needs a C compiler and OpenBLAS (Debian: gcc, libopenblas-dev). The two
// take turns, and each is credited with its best time.
package main

import (
	"bufio"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spheremc/spheremc/internal/simd"
)

//go:embed dgemm.c
var productSource string

const (
	rounds  = 10
	repeats = 10
)

var shapes = [][2]int{{191, 10}, {191, 30}, {191, 100}, {191, 800}, {191, 10000}, {1001, 40}, {1001, 640}}

func main() {
	if err := errors.Join(run(productSource, compareProducts), run(bandedSource, compareBanded)); err != nil {
		fmt.Fprintln(os.Stderr, "openblas:", err)
		os.Exit(1)
	}
}

// run builds and starts a peer, and lets compare talk to it.
func run(source string, compare func(requests io.Writer, answers *bufio.Reader) error) error {
	dir, err := os.MkdirTemp("", "openblas")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	program := filepath.Join(dir, "peer")
	cc := exec.Command("cc", "-O2", "-o", program, "-x", "c", "-", "-lopenblas", "-lm")
	cc.Stdin, cc.Stderr = strings.NewReader(source), os.Stderr
	if err := cc.Run(); err != nil {
		return fmt.Errorf("building against OpenBLAS (Debian: gcc, libopenblas-dev): %w", err)
	}

	peer := exec.Command(program)
	// Settings such as OPENBLAS_CORETYPE would keep it from choosing its best kernel.
	peer.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	peer.Env, peer.Stderr = append(peer.Env, "OPENBLAS_NUM_THREADS=1"), os.Stderr
	requests, err := peer.StdinPipe()
	if err != nil {
		return err
	}
	answers, err := peer.StdoutPipe()
	if err != nil {
		return err
	}
	if err := peer.Start(); err != nil {
		return err
	}
	reader := bufio.NewReader(answers)
	version, err := reader.ReadString('\n')
	if err == nil {
		fmt.Printf("\n%s kernel against %s", simd.Name(), version)
		err = compare(requests, reader)
	}
	requests.Close()
	return errors.Join(err, peer.Wait())
}

func compareProducts(requests io.Writer, answers *bufio.Reader) error {
	fmt.Printf("µs per vector, %d vectors at once, no symmetry\n\n", simd.Batch)
	fmt.Printf("%12s %10s %10s %8s\n", "matrix", "spheremc", "OpenBLAS", "speed")
	for _, shape := range shapes {
		rows, cols := shape[0], shape[1]
		m := simd.NewMatrix(rows, cols, normals(rows*cols))
		src, dst := normals(simd.Batch*cols), make([]float64, simd.Batch*rows)
		ours, theirs := math.Inf(1), math.Inf(1)
		for range rounds {
			for range repeats {
				start := time.Now()
				m.MulBatch(dst, rows, src, cols, simd.Batch)
				ours = min(ours, float64(time.Since(start)))
			}
			if _, err := fmt.Fprintln(requests, rows, cols, simd.Batch, repeats); err != nil {
				return err
			}
			var ns float64
			if _, err := fmt.Fscanln(answers, &ns); err != nil {
				return fmt.Errorf("reading OpenBLAS's time: %w", err)
			}
			theirs = min(theirs, ns)
		}
		const scale = 1000 * simd.Batch
		fmt.Printf("%12s %10.3f %10.3f %7.0f%%\n", fmt.Sprintf("%d×%d", rows, cols), ours/scale, theirs/scale, 100*theirs/ours)
	}
	return nil
}

func normals(n int) []float64 {
	x := make([]float64, n)
	simd.Normals(x, [4]uint64{uint64(n)})
	return x
}
