// Logistic regression for a direction, lifted and whitened.
data {
  int n;
  int d;
  matrix[n, d] features;
  array[n] int outcome;
  vector[d] prior_sd;
}
parameters {
  vector[d] z;
}
model {
  vector[d] lifted = prior_sd .* z;
  z ~ std_normal();
  outcome ~ bernoulli_logit_glm(features, 0, 4 / norm2(lifted) * lifted);
}
generated quantities {
  vector[d] observed = prior_sd .* z / norm2(prior_sd .* z);
}
