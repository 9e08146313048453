# Usage: Rscript logistic.R MODEL FILE...
# A file's rows hold an outcome and then its features. For each file this prints the mean of x[1], the least bulk ESS
# over x, and the seconds that four chains took on one core, warm-up included.
suppressMessages(library(rstan))
args <- commandArgs(TRUE)
model <- stan_model(args[1], boost_lib = "/usr/include")
for (path in args[-1]) {
  table <- unname(as.matrix(read.csv(path, header = FALSE)))
  d <- ncol(table) - 1
  data <- list(n = nrow(table), d = d, features = table[, -1], outcome = table[, 1], prior_sd = seq_len(d)^-0.5)
  fit <- suppressWarnings(sampling(model, data, chains = 4, cores = 1, seed = 1, refresh = 0, pars = "x"))
  x <- extract(fit, "x", permuted = FALSE)
  cat(mean(x[, , 1]), min(apply(x, 3, posterior::ess_bulk)), sum(get_elapsed_time(fit)), "\n")
}
