// Package earlier lets one of our models finish a checkpoint under the definition
// that an earlier release gave it, even if the caller runs sphmc.Sample itself.
// It is no business of users, so it has no place in the sampler's API.
package earlier

// Attach gives a *sphmc.Target a function with the arguments and results of
// sphmc.Sample, less the target. Sample calls that first, and goes on only if it
// returns neither a result nor an error. Package sphmc sets Attach, and its types
// cannot be named here.
var Attach func(target, sample any)
