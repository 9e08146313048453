// Package pde does Bayesian level-set inversion for Darcy flow, on an interval
// and on a rectangle.
//
// The log-permeability takes one of two levels, according to the sign of
// a function g = Σ xᵢφᵢ in a Karhunen–Loève [Basis]. Only the direction of x
// matters, so x lives on a sphere. The size of the noise and the contrast between
// the levels may be unknown too.
//
// [Fit] takes noisy observations of the pressure, and returns an [Estimate] that
// has been checked against them. For a prior of your own, [New] makes a [Model] of a [Problem].
// [Paper] is the setting of Section 4.1 of Lie, Rudolf, Sprungk and Sullivan.
//
// On a rectangle those are [Fit2D], [Estimate2D], [Matern2D], [Problem2D], [New2D] and [Model2D]. A [Flow]
// holds the sides, sources and wells, and solves for the pressure on a [Mesh].
package pde
