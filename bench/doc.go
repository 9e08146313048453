// Package bench holds the benchmarks behind docs/performance.md. The script
// bench/run runs them all.
package bench
