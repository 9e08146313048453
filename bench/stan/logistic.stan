// Logistic regression for a direction, lifted and whitened.
data {
  int n;
  int d;
  matrix[n, d] features;
  int outcome[n];
  vector[d] prior_sd;
}
parameters {
  vector[d] z;
}
transformed parameters {
  vector[d] x = prior_sd .* z / sqrt(dot_self(prior_sd .* z));
}
model {
  z ~ std_normal();
  outcome ~ bernoulli_logit_glm(features, 0, 4 * x);
}
