// Package likelihood makes targets from a prior and data, in one call:
//
//	target, err := likelihood.Logistic(prior, a, y, likelihood.Options{
//		Scale: likelihood.Unknown("β", sphmc.LogNormal(1, 1)),
//	})
//	res, err := sphmc.Sample(ctx, target, nil, sphmc.Settings{})
//
// The prior may be on the sphere or Gaussian. Each target is vectorised, and has
// its gradient and its pointwise log-likelihood. Its potential keeps the
// normalising constants, so that [sphmc.Evidence] compares models.
//
// In a regression, row i of a holds the features aᵢ of the response yᵢ, which
// depends on the predictor ηᵢ = Scale·aᵢᵀx + Intercept. The target's Map is a, so
// a Mapped observable receives the aᵢᵀx. The unknown scalars become the target's
// Parameters in the order Scale, Intercept, noise.
//
// The data are copied. Errors count rows and columns from 1.
package likelihood
