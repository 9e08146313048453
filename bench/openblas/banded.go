package main

import (
	"bufio"
	_ "embed"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/pde"
)

//go:embed dpbsv.c
var bandedSource string

// compareBanded times the Darcy solver, assembly included, against LAPACK's
// factorisation and solve of a matrix that is ready.
func compareBanded(requests io.Writer, answers *bufio.Reader) error {
	fmt.Print("ms for one factorisation and solve of Darcy flow, against dpbtrf and dpbtrs\n\n")
	fmt.Printf("%12s %10s %10s %8s %12s %12s\n", "cells", "spheremc", "LAPACK", "faster", "difference", "allocations")
	for _, side := range []int{16, 32, 64, 128, 256} {
		solver, err := pde.NewSolver(pde.Mesh{Cells: [2]int{side, side}}, pde.Flow{Left: pde.Fixed(1), Right: pde.Fixed(0)})
		if err != nil {
			return err
		}
		k, pressure, answer := normals(side*side), make([]float64, side*side), make([]float64, 1+side*side)
		for i, g := range k {
			k[i] = math.Exp(math.Copysign(2, g))
		}
		solve := func() { err = solver.Solve(pressure, k) }
		ours, theirs, times := math.Inf(1), math.Inf(1), min(repeats, 512/side)
		for range rounds {
			for range times {
				start := time.Now()
				solve()
				ours = min(ours, float64(time.Since(start)))
			}
			if err != nil {
				return err
			}
			fmt.Fprintln(requests, side*side, side, times) // whose failure the next write shares
			if err := binary.Write(requests, binary.NativeEndian, bands(k, side)); err != nil {
				return err
			}
			if err := binary.Read(answers, binary.NativeEndian, answer); err != nil {
				return fmt.Errorf("reading LAPACK's answer: %w", err)
			}
			theirs = min(theirs, answer[0])
		}
		fmt.Printf("%12s %10.3f %10.3f %7.1f× %12.0e %12.0f\n", fmt.Sprintf("%d×%d", side, side), ours/1e6, theirs/1e6, theirs/ours,
			floats.Distance(pressure, answer[1:], math.Inf(1)), testing.AllocsPerRun(2, solve))
	}
	return nil
}

// bands returns the three diagonals of the same finite volumes, and the right-hand side.
func bands(k []float64, side int) []float64 {
	n := len(k)
	all := make([]float64, 4*n)
	join := func(band, i, j int) {
		c := 2 / (1/k[i] + 1/k[j])
		all[i], all[j], all[band*n+i] = all[i]+c, all[j]+c, -c
	}
	for i := range n {
		if i%side == 0 {
			all[i], all[3*n+i] = all[i]+2*k[i], 2*k[i]
		}
		if i%side == side-1 {
			all[i] += 2 * k[i]
		} else {
			join(1, i, i+1)
		}
		if i+side < n {
			join(2, i, i+side)
		}
	}
	return all
}
