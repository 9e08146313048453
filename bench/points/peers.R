# Writes data sets for bench/points into the folder given: NAME.csv, with each
# point's fold and its held-out log-density under the rival. On the plane that is
# ks::kde with the plug-in bandwidth Hpi. On the sphere it is a von Mises-Fisher
# kernel estimate, whose concentration maximises the leave-one-out likelihood.
# Further arguments are files of more points: NAME.plane.csv or NAME.sphere.csv.
# Needs r-cran-{ks,mass,ggplot2}. Run it from the top of the clone.
args <- commandArgs(TRUE)
out <- args[1]
dir.create(out, showWarnings = FALSE, recursive = TRUE)
set.seed(1)

unit <- function(p) { p <- p * pi / 180; cbind(cos(p[, 2]) * cos(p[, 1]), cos(p[, 2]) * sin(p[, 1]), sin(p[, 2])) }
degrees <- function(v) cbind(atan2(v[, 2], v[, 1]), atan2(v[, 3], sqrt(v[, 1]^2 + v[, 2]^2))) * 180 / pi
vmf <- function(cosines, kappa) rowMeans(exp(kappa * (cosines - 1))) * kappa / (2 * pi * -expm1(-2 * kappa))

# Both sides mix in a thousandth of a flat density, so that one outlier decides nothing.
floored <- function(density, area) log(0.999 * density + 0.001 / area)
rivals <- list(
  plane = function(train, test, area) {
    some <- train[sample(nrow(train), min(nrow(train), 20000)), ]
    H <- ks::Hpi(some) * (nrow(some) / nrow(train))^(1 / 3)
    floored(ks::kde(train, H, eval.points = test, binned = FALSE)$estimate, area)
  },
  sphere = function(train, test, area) {
    train <- unit(train)
    i <- sample(nrow(train), min(nrow(train), 1000))
    cosines <- train[i, ] %*% t(train)
    cosines[cbind(seq_along(i), i)] <- -Inf
    best <- optimize(function(k) mean(floored(vmf(cosines, exp(k)), area)), c(-3, 18), maximum = TRUE, tol = 0.02)
    floored(vmf(unit(test) %*% t(train), exp(best$maximum)), area)
  })

# score takes real data, held out in five folds, or the training part and 2000 points more.
score <- function(name, space, p, train = NULL, cells = c(0, 0)) {
  p <- as.matrix(p)[sample(nrow(p)), ]
  if (is.null(train) && nrow(p) > 4000) train <- nrow(p) - 2000
  fold <- if (is.null(train)) rep_len(1:5, nrow(p)) else rep(0:1, c(train, nrow(p) - train))
  area <- if (space == "sphere") 4 * pi else prod(apply(p, 2, function(v) diff(range(v))))
  # A rounded point is scored somewhere in its cell, or a comb would win.
  at <- p + sweep(matrix(runif(length(p), -0.5, 0.5), ncol = 2), 2, cells, "*")
  rival <- rep(0, nrow(p))
  for (k in setdiff(fold, 0)) rival[fold == k] <- rivals[[space]](p[fold != k, ], at[fold == k, ], area)
  write.csv(data.frame(x = p[, 1], y = p[, 2], atx = at[, 1], aty = at[, 2], fold, area, rival),
            file.path(out, paste0(name, ".", space, ".csv")), row.names = FALSE)
}

normal <- function(n, x, y, sd) cbind(rnorm(n, x, sd), rnorm(n, y, sd))
pick <- function(n, values, weights = NULL) values[sample(length(values), n, TRUE, weights)]
about <- function(n, centres, sd, weights = NULL) {
  k <- pick(n, seq_along(sd), weights)
  degrees(unit(centres)[k, , drop = FALSE] + matrix(rnorm(3 * n), n) * sd[k])
}
shapes <- list(
  plane = list(
    normal = function(n) normal(n, 0, 0, 1) %*% matrix(c(1, 0, 900, 400), 2),
    clusters = function(n) { k <- pick(n, 1:4, c(5, 3, 1, 1)); normal(n, c(0, 3, 1, 9)[k], c(0, 2, 0.5, -4)[k], c(1, 0.4, 0.05, 0.2)[k]) },
    ring = function(n) { a <- runif(n, 0, 2 * pi); normal(n, cos(a), sin(a), 0.1) },
    spiral = function(n) { a <- runif(n, 2, 14); normal(n, a * cos(a), a * sin(a), 0.5) },
    banana = function(n) { x <- rnorm(n); cbind(x, x^2 + rnorm(n, 0, 0.5)) },
    student = function(n) normal(n, 0, 0, 1) / sqrt(rchisq(n, 3) / 3),
    square = function(n) matrix(runif(2 * n), n),
    skewed = function(n) cbind(rexp(n), rlnorm(n))),
  sphere = list(
    uniform = function(n) degrees(matrix(rnorm(3 * n), n)),
    cap = function(n) about(n, cbind(180, 80), 0.3),
    clusters = function(n) about(n, cbind(c(0, 100, -170), c(0, 50, -20)), c(0.5, 0.1, 0.01), c(5, 3, 2)),
    girdle = function(n) degrees(matrix(rnorm(3 * n), n) %*% matrix(c(1, 0, 0, 0, 0.8, -0.06, 0, 0.6, 0.08), 3))))
for (space in names(shapes)) for (name in names(shapes[[space]])) for (n in c(50, 500, 5000))
  score(sprintf("%s-%04d", name, n), space, shapes[[space]][[name]](n + 2000), train = n)

events <- read.csv("notebooks/data/earthquakes.csv")
score("faithful", "plane", faithful, cells = c(1 / 60, 1))
score("penguins", "plane", read.csv("notebooks/data/penguins.csv")[, 2:3], cells = c(0.1, 0.1))
score("quakes", "plane", quakes[, 2:1], cells = c(0.01, 0.01))
score("Boston", "plane", MASS::Boston[, c("rm", "lstat")])
score("diamonds", "plane", ggplot2::diamonds[, c("carat", "price")], cells = c(0.01, 1))
score("quakes", "sphere", quakes[, 2:1], cells = c(0.01, 0.01))
score("earthquakes", "sphere", events[, c("longitude", "latitude")])
for (file in args[-1]) {
  parts <- strsplit(basename(file), ".", fixed = TRUE)[[1]]
  score(parts[1], parts[2], read.csv(file))
}
