package sphmc

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A Kernel moves a chain. Its String is its name, as in [ParseKernel].
//
// A kernel's Step is tuned in warm-up and then frozen, unless it is set.
//
// A kernel that is Informed learns the posterior in warm-up: it fits a
// Gaussian to the leading coordinates of the lifted state and uses that in
// place of the prior, with the potential corrected to match. Every eighth
// step remains a plain [Slice] step.
type Kernel interface {
	fmt.Stringer
	plan(m *model) (plan, error)
}

// A plan is a kernel made ready for one model.
type plan struct {
	walk.Kernel
	name     string
	long     bool   // a step is a whole trajectory, so that fewer are needed
	explores bool   // the kernel is Auto, and this is its first choice
	bias     string // why the kernel does not sample the target, if it does not
}

var namedKernels = []Kernel{
	Auto{}, PCN{}, Slice{}, Geodesic{}, Tangent{}, HMC{}, GeoSlice{},
	PCN{Informed: true}, Slice{Informed: true}, HMC{Informed: true},
}

// ParseKernel returns the kernel named auto, pcn, slice, geodesic, tangent,
// hmc, geoslice, informed-pcn, informed-slice or informed-hmc.
func ParseKernel(name string) (Kernel, error) {
	names := make([]string, len(namedKernels))
	for i, k := range namedKernels {
		if names[i] = k.String(); names[i] == name {
			return k, nil
		}
	}
	return nil, fmt.Errorf("sphmc: no sampler is named %q; choose from %s", name, strings.Join(names, ", "))
}

func informedName(name string, informed bool) string {
	if informed {
		return "informed-" + name
	}
	return name
}

// room returns the most coordinates that a kernel's warm-up fits.
func (m *model) room(informed bool, most int) int {
	if !informed {
		return 0
	}
	return min(m.Dim(), most)
}

var errNoParameters = errors.New("it moves x alone, and the target has Parameters")

// needSphere refuses parameters and a Gaussian prior on behalf of a kernel that moves along the sphere.
func (m *model) needSphere() error {
	if len(m.Scalars) > 0 {
		return errNoParameters
	}
	if m.Ambient {
		return errors.New("it needs a prior on the sphere, not a Gaussian one")
	}
	return nil
}
