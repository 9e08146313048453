# Prints seeded test series with the Pareto shapes that the R package loo finds:
#   Rscript loo.R > loo.txt
# A line holds: name, chains, the larger shape of the two tails, then the draws
# chain by chain. Draws are written in ten-thousandths, so that every reader gets
# the same bits.
set.seed(1)

ar1 <- function(n, rho) as.numeric(stats::filter(rnorm(n, sd = sqrt(1 - rho^2)), rho, "recursive"))

# Repeats each value as a chain does that accepts with the given probability.
held <- function(x, accept) x[cumsum(c(TRUE, runif(length(x) - 1) < accept))]

# psis takes logarithms of weights. Shifting them above 0 leaves the shape alone.
upper_shape <- function(x, r_eff) {
  fit <- suppressWarnings(loo::psis(log(c(x) - min(x) + 1), r_eff = r_eff))
  loo::pareto_k_values(fit)
}

case <- function(name, chains, draw) {
  whole <- round(1e4 * sapply(seq_len(chains), draw))
  x <- whole / 1e4
  r_eff <- suppressWarnings(posterior::ess_mean(x)) / length(x)
  k <- max(upper_shape(x, r_eff), upper_shape(-x, r_eff))
  cat(name, chains, sprintf("%.12g", k), sprintf("%.0f", whole))
  cat("\n")
}

case("normal", 4, function(c) rnorm(200))
case("uniform", 2, function(c) runif(300, 0, 100))
case("cauchy", 4, function(c) rcauchy(200))
case("pareto-lower", 1, function(c) -runif(801)^-0.8)
case("lognormal", 2, function(c) exp(1.5 * ar1(400, 0.5)))
case("antithetic", 2, function(c) ar1(300, -0.5))
case("sticky", 2, function(c) ar1(200, 0.95))
case("repeats", 3, function(c) held(rt(501, 2), 0.3))
case("two-scale", 2, function(c) rnorm(400, 0.2, 0.05) + 7 * (runif(400) < 0.02))
case("short", 1, function(c) rexp(25))
