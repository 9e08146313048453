// Package fitted lets one of our models tell the sampler what a target's functions
// cannot, and read it back from a checkpoint. That is no business of users, so it
// has no place in the sampler's API. Package sphmc sets the functions that are variables.
package fitted

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/binfile"
)

// A Model is what lies behind a target.
type Model struct {
	// Saved goes into the target's checkpoints. It holds all that was fitted or
	// chosen in making the target, which another build or release would do otherwise.
	Saved []byte

	Data string // the [Digest] of the observations

	// Convex says that the potential is so in the linear predictor, which spares most of the search.
	Convex bool

	// LogConstant is the log-likelihood plus the potential, which log Z includes.
	LogConstant float64

	Graph *Graph // nil unless it is a model of package model
}

// Attach gives a *sphmc.Target its model. That type cannot be named here.
var Attach func(target any, m Model)

// Spectrum returns the variances and axes that sphmc.NewACG would find, and Rotate
// sets a *sphmc.ACG to the prior that has them. The axes are nil for a diagonal matrix.
var (
	Spectrum func(c mat.Symmetric) (variances []float64, axes *mat.Dense, err error)
	Rotate   func(acg any, variances []float64, axes *mat.Dense) error
)

// ReadHeader returns the header of a checkpoint, or of the latest save of a shared
// run that has none yet. Its error is [io/fs.ErrNotExist] if there is neither.
var ReadHeader func(checkpoint string) (Header, error)

// Checkpoint is the format of checkpoints. Version 2 adds the exploration, and 3 the model.
var Checkpoint = binfile.Format{Magic: "spheremc checkpoint\n", Version: 3}

// A Header is how a checkpoint begins.
type Header struct {
	Version     int
	SparseLooks bool   // the run began before version 3, and stops where it would have then
	Explores    bool   // Auto's exploration is part of the run
	Saved       []byte // the model's, if it gave any
	Settings    [10]string
	Probes      []float64 // the model's values at fixed points
}

// Transfer saves or loads the header.
func (h *Header) Transfer(f *binfile.Codec) {
	if h.Version = f.Version; f.Version >= 3 {
		f.Bool(&h.SparseLooks, &h.Explores)
		f.Bytes(&h.Saved)
	} else {
		h.Explores, h.SparseLooks = f.Version == 2, true
	}
	h.TransferIdentity(f)
}

// TransferIdentity saves or loads the part that tells one run from another.
func (h *Header) TransferIdentity(f *binfile.Codec) {
	for i := range h.Settings {
		f.String(&h.Settings[i])
	}
	f.Floats(&h.Probes)
}

// Digest identifies the observations in these columns, in their order.
func Digest(columns ...[]float64) string {
	sum := sha256.New()
	for _, column := range columns {
		values := make([]float64, 0, len(column)+1)
		for _, v := range column {
			values = append(values, v+0) // −0 is 0
		}
		_ = binary.Write(sum, binary.LittleEndian, append(values, float64(len(column)))) // a hash cannot fail
	}
	return fmt.Sprintf("%.8x", sum.Sum(nil))
}
