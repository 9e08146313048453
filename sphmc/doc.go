// Package sphmc samples posteriors on high-dimensional spheres.
//
// It implements Lie, Rudolf, Sprungk and Sullivan, "Dimension-independent
// Markov chain Monte Carlo on the sphere" (Scandinavian Journal of Statistics
// 50(4), 1818–1858, 2023, doi:10.1111/sjos.12653). Algorithm and proposition
// numbers are those of its preprint, arXiv:2112.12185.
//
// A [Target] describes the posterior, a [Kernel] moves a chain, and [Sample]
// runs several chains and says what doubts they raise:
//
//	prior, err := sphmc.NewDiagonalACG(variances)
//	target := sphmc.Target{Prior: prior, Potential: phi}
//	res, err := sphmc.Sample(ctx, target, sphmc.Auto{}, sphmc.Settings{})
//	fmt.Println(res)
//
// Package likelihood has ready-made targets, and a [Parameter] adds an unknown scalar.
//
// ESS always means effective sample size. The elliptical slice sampler is [Slice].
package sphmc
