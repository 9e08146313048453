// The coal-mine posterior, lifted to the ambient space and whitened, which is
// the form in which NUTS does best.
data {
  int<lower=1> points;
  int<lower=2> dim;
  matrix[points, dim] basis;
  vector[dim] prior_sd;
  matrix[dim, dim] overlap;
}
parameters {
  vector[dim] white;
}
model {
  vector[dim] lifted = prior_sd .* white;
  target += -0.5 * dot_self(white) - points * log(dot_self(lifted));
  target += sum(log(square(basis * lifted)));
}
generated quantities {
  real probability;
  {
    vector[dim] lifted = prior_sd .* white;
    probability = quad_form(overlap, lifted) / dot_self(lifted);
  }
}
