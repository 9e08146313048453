// Intercepts that vary by group, non-centred, and one slope.
data {
  int n;
  int d;
  matrix[n, 1] features;
  array[n] int group; // from 0
  vector[n] outcome;
}
transformed data {
  array[n] int at;
  for (i in 1 : n) at[i] = group[i] + 1;
}
parameters {
  vector[d] z;
  real mu;
  real<lower=0> tau;
  vector[1] slope;
  real<lower=0> s;
}
model {
  z ~ std_normal();
  mu ~ normal(0, 10);
  tau ~ std_normal();
  slope ~ normal(0, 10);
  s ~ std_normal();
  outcome ~ normal_id_glm(features, (mu + tau * z)[at], slope, s);
}
generated quantities {
  vector[d + 4] observed = append_row([mu, tau, slope[1], s]', mu + tau * z);
}
