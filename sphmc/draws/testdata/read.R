# Prints CSV exports as the posterior package sees them: one line per item,
# holding a key, a tab and numbers.
suppressPackageStartupMessages(library(posterior))
options(warn = 2)
show <- function(key, values) cat(key, "\t", paste(sprintf("%.17g", as.numeric(values)), collapse = " "), "\n", sep = "")

for (path in commandArgs(trailingOnly = TRUE)) {
  draws <- as_draws_df(read.csv(path, check.names = FALSE, encoding = "UTF-8"))
  key <- function(name) paste(basename(path), name)
  show(key("shape"), c(nchains(draws), niterations(draws), length(as_draws_rvars(draws)$x)))
  for (name in variables(draws)) show(key(name), draws[[name]])
  if ("q" %in% variables(draws)) {
    q <- extract_variable_matrix(draws, "q")
    show(key("diagnostics"), c(mean(q), mcse_mean(q), ess_mean(q), ess_bulk(q), ess_tail(q), rhat(q)))
  }
}
