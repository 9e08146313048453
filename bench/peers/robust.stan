// A regression for a direction, with a saturating link and Student's errors.
data {
  int n;
  int d;
  matrix[n, d] features;
  vector[n] outcome;
  vector[d] prior_sd;
}
parameters {
  vector[d] z;
  real b;
  real<lower=0> s;
}
model {
  vector[d] lifted = prior_sd .* z;
  z ~ std_normal();
  b ~ std_normal();
  s ~ lognormal(0, 1);
  outcome ~ student_t(4, 3 * tanh(features * (lifted / norm2(lifted))) + b, s);
}
generated quantities {
  vector[d + 2] observed = append_row(prior_sd .* z / norm2(prior_sd .* z), [b, s]');
}
