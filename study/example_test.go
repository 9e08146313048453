package study_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/spheremc/spheremc/study"
)

func ExampleStore() {
	dir, err := os.MkdirTemp("", "store")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	store := study.Store{Dir: dir}

	base := study.Job{Problem: study.Coal, Sampler: "slice", Warmup: 500, Draws: 2000, Seed: 1}
	jobs := study.Grid(base, []int{10, 20}, nil, nil)
	if _, err := store.Run(context.Background(), jobs[:1], nil); err != nil {
		log.Fatal(err)
	}

	// Load runs nothing, so it suits a store that a cluster is still filling.
	results, missing, err := store.Load(jobs)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("d = %d: %.1f\n", results[0].Job.Dim, results[0].Mean)
	fmt.Println("missing:", missing)
	// Output:
	// d = 10: 0.1
	// missing: [coal_d20_slice_c0_w500_n2000_k0_s1]
}

func ExampleGrid() {
	for _, j := range study.Grid(study.Job{Problem: study.LevelSet, Seed: 1}, []int{10, 640}, []string{"pcn", "slice"}, nil) {
		fmt.Println(j.Dim, j.Sampler, j.Seed)
	}
	// Output:
	// 10 pcn 1
	// 10 slice 1
	// 640 pcn 1
	// 640 slice 1
}

func ExamplePaper() {
	jobs := study.Paper(study.Coal, false)
	fmt.Println(len(jobs), "jobs of", jobs[0].Draws, "draws")
	// Output: 36 jobs of 1000000 draws
}
