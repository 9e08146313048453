# Times Stan's NUTS on the coal-mine posterior. For each dimension it prints the
# mean of the quantity of interest and the median, over single chains, of its
# effective samples per second after warm-up.
#
#   Rscript coal.R MODEL.stan YEARS.txt SEEDS DIM...
argv <- commandArgs(trailingOnly = TRUE)
years <- scan(argv[2], comment.char = "#", quiet = TRUE)
seeds <- seq_len(as.integer(argv[3]))

# Debian's BH package holds no headers of its own.
bundled <- system.file("include", "boost", package = "BH")
compiled <- rstan::stan_model(argv[1], boost_lib = if (nzchar(bundled)) NULL else "/usr/include")

stan_data <- function(dim) {
  frequency <- pi * (seq_len(dim) - 1)
  cosines <- function(t) sweep(cos(t %o% frequency), 2, c(1, rep(sqrt(2), dim - 1)), "*")
  # The midpoint rule, with some 70 nodes to the shortest wave of a product.
  cells <- 10 * dim
  width <- (0.574 - 0.435) / cells
  list(
    points = length(years), dim = dim, basis = cosines((years - 1850) / 115),
    prior_sd = 0.5 / sqrt(0.1 + frequency^2),
    overlap = width * crossprod(cosines(0.435 + (seq_len(cells) - 0.5) * width))
  )
}

for (dim in as.integer(argv[-(1:3)])) {
  data <- stan_data(dim)
  runs <- sapply(seeds, function(seed) {
    set.seed(seed)
    near_flat <- list(white = c(1, rnorm(dim - 1, sd = 0.1)))
    fit <- suppressWarnings(rstan::sampling(compiled, data = data, init = list(near_flat), seed = seed,
      chains = 1, warmup = 1000, iter = 4000, pars = "probability", refresh = 0))
    draws <- rstan::extract(fit, "probability", permuted = FALSE)[, 1, 1]
    c(mean(draws), posterior::ess_mean(draws) / rstan::get_elapsed_time(fit)[1, "sample"])
  })
  cat(mean(runs[1, ]), " ", median(runs[2, ]), "\n", sep = "")
}
