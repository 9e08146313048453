// Package plots makes a whole, labelled figure or table from a result, in one call:
//
//	nb.Show(plots.Summary(res), plots.Diagnostics(res), plots.Forest(res, "x"))
//	err := plots.Pairs(res, "x[1]", "x[2]", "κ").Save("pairs.pdf")
//
// A name is that of one of the result's quantities or, failing that, of
// coordinates of its kept states: "x[3]", "x[1:20]" or "x" for all. A model's
// variable goes by its name, as in "b", "b[age]", "b[1:20]" or "U[:,2]". The states
// of a Symmetric target are first given a common sign, without which every mean
// would be 0 and any chain would seem to mix.
//
// The title of an unreliable run starts with UNRELIABLE. A figure that cannot be
// made, as of states that were not kept, holds the reason in its Err: it is shown
// as that message, and Save returns it. Each figure is a plain value of package
// figure, to be changed or added to.
package plots
