package sphmc

// Auto chooses from what the target offers: informed [HMC] if it has a
// gradient and at least 10 dimensions, and informed [Slice] otherwise.
// [Result.Sampler] names the choice.
type Auto struct{}

// Below autoHMCDim the lifted radius varies so much that a concentrated target
// is a sharp cone, in whose tip trajectories diverge.
const autoHMCDim = 10

func (Auto) String() string { return "auto" }

func (Auto) plan(m *model) (plan, error) {
	if m.differentiable && m.Dim() >= autoHMCDim {
		return HMC{Informed: true}.plan(m)
	}
	return Slice{Informed: true}.plan(m)
}
