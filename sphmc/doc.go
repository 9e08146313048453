// Package sphmc samples posteriors on high-dimensional spheres.
//
// It implements Lie, Rudolf, Sprungk and Sullivan, "Dimension-independent
// Markov chain Monte Carlo on the sphere" (arXiv:2112.12185), to which the
// algorithm and proposition numbers refer. A [Target] describes the posterior,
// a [Kernel] moves a chain, and [Sample] runs several chains and says whether
// their estimates can be trusted:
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
