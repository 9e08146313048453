// Negative binomial regression.
data {
  int n;
  int d;
  matrix[n, d] features;
  array[n] int outcome;
}
parameters {
  vector[d] z;
  real b;
  real<lower=0> shape;
}
model {
  z ~ std_normal();
  b ~ normal(0, 5);
  shape ~ gamma(2, 0.1);
  outcome ~ neg_binomial_2_log_glm(features, b, z, shape);
}
generated quantities {
  vector[d + 2] observed = append_row(z, [b, shape]');
}
