// The coal-mine posterior, lifted and whitened.
data {
  int n;
  int d;
  matrix[n, d] basis;
  vector[d] prior_sd;
  matrix[d, d] overlap;
}
parameters {
  vector[d] z;
}
model {
  vector[d] lifted = prior_sd .* z;
  z ~ std_normal();
  target += sum(log(square(basis * lifted))) - n * log(dot_self(lifted));
}
generated quantities {
  vector[1] observed = [quad_form(overlap, prior_sd .* z) / dot_self(prior_sd .* z)]';
}
