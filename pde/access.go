package pde

// Problem returns what the model was made from.
func (m *Model) Problem() Problem { return m.problem }
