// Package densityest estimates a probability density, with
// credible bands.
//
//	est, err := densityest.Fit(ctx, data, densityest.Options{})
//	p, err := est.Probability(3, 4)
//	fmt.Println(est.Reliable, est.Density, p.Mean)
//
// The square root g of the density has unit L² norm, so its coefficients in a
// cosine basis lie on a sphere, where they get an ACG prior (Holbrook, Lan,
// Streets and Shahbaba 2020; Section 4.2 of Lie, Rudolf, Sprungk and Sullivan).
// The cosines lie on an axis that is warped to suit the data, and the verdict
// checks that the posterior fits them. [NewCounted] and [NewWeighted] take counts
// and weights, and [Options] has periodic data.
// [New] makes a [Model] for package sphmc to sample, and [Fit] also samples it.
//
// [Fit2D] and [New2D] do the same for points on a rectangle or on the sphere.
package densityest
