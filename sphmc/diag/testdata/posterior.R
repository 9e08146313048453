# Prints seeded test series with the answers of the R package posterior:
#   Rscript posterior.R > posterior.txt
# A line holds: name, chains, mean, sd, mcse_mean, ess_mean, ess_bulk, ess_tail,
# rhat, then the draws chain by chain. Draws are written in ten-thousandths, so
# that every reader gets the same bits.
suppressPackageStartupMessages(library(posterior))
set.seed(1)

ar1 <- function(n, rho) as.numeric(stats::filter(rnorm(n), rho, "recursive"))

metropolis <- function(n, step) {
  x <- numeric(n)
  for (i in 2:n) {
    y <- x[i - 1] + step * rnorm(1)
    x[i] <- if (log(runif(1)) < (x[i - 1]^2 - y^2) / 2) y else x[i - 1]
  }
  x
}

case <- function(name, chains, draw) {
  whole <- round(1e4 * sapply(seq_len(chains), draw))
  x <- whole / 1e4
  answers <- suppressWarnings(c(
    mean(x), sd(c(x)), mcse_mean(x), ess_mean(x), ess_bulk(x), ess_tail(x), rhat(x)
  ))
  cat(name, chains, sub("NA", "NaN", sprintf("%.12g", answers)), sprintf("%.0f", whole))
  cat("\n")
}

case("independent", 4, function(c) rnorm(200))
case("ar1", 4, function(c) ar1(300, 0.7))
case("ar1-negative", 2, function(c) ar1(300, -0.3))
case("ar1-antithetic", 2, function(c) ar1(200, -0.9))
case("ar1-sticky", 1, function(c) ar1(3001, 0.999))
case("cauchy", 4, function(c) rcauchy(150))
case("lognormal", 2, function(c) exp(ar1(300, 0.8)))
case("metropolis", 4, function(c) metropolis(300, 5))
case("metropolis-odd", 3, function(c) metropolis(201, 10))
case("counts", 4, function(c) rpois(151, 3))
case("indicator", 4, function(c) ar1(200, 0.5) > 0.5)
case("one-chain", 1, function(c) ar1(500, 0.5))
case("one-chain-odd", 1, function(c) ar1(333, 0.5))
case("shifted", 4, function(c) ar1(150, 0.3) + c)
case("spread", 4, function(c) rnorm(150) * c^2)
case("drift", 2, function(c) rnorm(200) + seq(0, 3, length.out = 200))
case("frozen", 4, function(c) if (c == 2) rep(0.25, 100) else rnorm(100))
for (n in 4:17) case(paste0("short-", n), 1 + n %% 3, function(c) ar1(n, 0.6))
