// Linear regression under the horseshoe prior, non-centred.
data {
  int n;
  int d;
  matrix[n, d] features;
  vector[n] outcome;
}
parameters {
  vector[d] z;
  vector<lower=0>[d] local;
  real<lower=0> tau;
  real<lower=0> s;
}
model {
  z ~ std_normal();
  local ~ cauchy(0, 1);
  tau ~ cauchy(0, 0.05);
  s ~ normal(0, 2);
  outcome ~ normal_id_glm(features, 0, tau * local .* z, s);
}
generated quantities {
  vector[2 * d + 2] observed = append_row([s, tau]', append_row(local, tau * local .* z));
}
