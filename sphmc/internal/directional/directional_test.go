package directional

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// On S², von Mises–Fisher's constant is 4π·sinh(κ)/κ.
func TestLogNormaliser(t *testing.T) {
	for _, kappa := range []float64{0.01, 3, 5000} {
		want := math.Log(2*math.Pi/kappa) + kappa + math.Log1p(-math.Exp(-2*kappa))
		if got := NewSaddle(make([]float64, 3), kappa, []float64{0, 0.6, 0.8}).LogNormaliser(); math.Abs(got-want) > 1e-8 {
			t.Errorf("κ = %v: got %v, want %v", kappa, got, want)
		}
	}
}

func TestEnvelopeBoundsTheDensity(t *testing.T) {
	const kappa = 7
	mu, rng := []float64{0, 0.6, 0.8}, rand.New(rand.NewPCG(3, 3))
	for _, theta := range [][]float64{{0, 0, 0}, {-2, 5, 1}} {
		e, err := NewEnvelope(kappa, mu, mat.NewDiagDense(3, theta), theta, nil, NewSaddle(theta, kappa, mu).Cosine())
		if err != nil {
			t.Fatal(err)
		}
		for range 10_000 {
			x := numeric.Direction(e.Draw(rng))
			cosine, quadratic := floats.Dot(mu, x), theta[0]*x[0]*x[0]+theta[1]*x[1]*x[1]+theta[2]*x[2]*x[2]
			if bound := e.LogBound(kappa, cosine, quadratic); kappa*cosine-quadratic > bound+1e-12 {
				t.Fatalf("θ = %v: the density at %v is above its bound", theta, x)
			}
		}
	}
}

// The images of a regular polygon's vertices have that map as their exact fit.
func TestTylerRecoversALinearMap(t *testing.T) {
	rows := mat.NewDense(5, 2, nil)
	for i := range 5 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 5)
		rows.SetRow(i, numeric.Direction([]float64{3 * cos, sin}))
	}
	root, ok := Tyler(rows)
	if !ok || math.Abs(root.At(0, 0)/root.At(1, 1)-3) > 1e-8 || math.Abs(root.At(1, 0)) > 1e-8 {
		t.Errorf("the root is %v", mat.Formatted(root))
	}
}
