// Package jsonnum carries numbers that may be undefined through JSON, as null.
package jsonnum

import (
	"encoding/json"
	"math"
)

// A Ref stands for the number it points to. NaN and ±Inf are written as null,
// and null is read as NaN.
type Ref struct{ p *float64 }

// To returns a Ref to *p.
func To(p *float64) Ref { return Ref{p} }

// Each returns a Ref to each of the values.
func Each(values []float64) []Ref {
	refs := make([]Ref, len(values))
	for i := range values {
		refs[i] = To(&values[i])
	}
	return refs
}

// MarshalJSON implements [json.Marshaler].
func (r Ref) MarshalJSON() ([]byte, error) {
	if math.IsNaN(*r.p) || math.IsInf(*r.p, 0) {
		return []byte("null"), nil
	}
	return json.Marshal(*r.p)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (r *Ref) UnmarshalJSON(data []byte) error {
	*r.p = math.NaN() // which null leaves in place
	return json.Unmarshal(data, r.p)
}

// A Number is a value that is null if it is undefined.
type Number float64

// MarshalJSON writes the number, or null.
func (n Number) MarshalJSON() ([]byte, error) { return To((*float64)(&n)).MarshalJSON() }

// UnmarshalJSON reads null as NaN.
func (n *Number) UnmarshalJSON(data []byte) error { return new(To((*float64)(n))).UnmarshalJSON(data) }
