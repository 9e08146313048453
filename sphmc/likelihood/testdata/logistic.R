# Stan's NUTS on the model of stan_test.go. Usage: Rscript logistic.R FILE
# A row of the file holds y and then the features. Prints the mean and its MCSE for x, beta and b, one a line.
rows <- as.matrix(read.csv(commandArgs(TRUE), header = FALSE))
d <- ncol(rows) - 1
# Debian's BH package is empty, and leaves the Boost headers to the system.
boost <- if (!nzchar(system.file("include", "boost", package = "BH"))) "/usr/include"
model <- rstan::stan_model(boost_lib = boost, model_code = "
data { int n; int d; matrix[n, d] a; int y[n]; vector[d] scale; }
parameters { vector[d] z; real<lower=0> beta; real b; }
transformed parameters { vector[d] x = scale .* z; x /= sqrt(dot_self(x)); }
model {
  z ~ std_normal();
  target += 10 * log(dot_self(z)); // keeps z from the funnel at 0, and leaves its direction alone
  beta ~ lognormal(0.5, 0.5); b ~ std_normal();
  y ~ bernoulli_logit_glm(a, b, beta * x);
}")
fit <- rstan::sampling(model, list(n = nrow(rows), d = d, a = rows[, -1], y = rows[, 1], scale = 1 / sqrt(1:d)),
                       chains = 4, cores = 1, warmup = 1000, iter = 11000, seed = 1, refresh = 0)
stopifnot(rstan::get_num_divergent(fit) == 0)
draws <- as.array(fit, pars = c("x", "beta", "b"))
cat(sprintf("%.6f %.6f\n", apply(draws, 3, mean), apply(draws, 3, posterior::mcse_mean)), sep = "")
