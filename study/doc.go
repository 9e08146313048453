// Package study runs sweeps of the paper's two problems over dimensions,
// samplers and seeds, and keeps their results on disk.
//
// A [Job] holds all that determines its [Result], so a [Store] can reuse a
// result and never return a stale one. [Paper] lists the paper's own jobs.
package study
