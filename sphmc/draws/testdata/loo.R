# Prints, for a CSV export, the mean of sigma and then each datum's leave-one-out log-density.
options(warn = 2)
draws <- posterior::as_draws_array(posterior::as_draws_df(read.csv(commandArgs(TRUE), check.names = FALSE)))
log_lik <- posterior::subset_draws(draws, "log_lik")
fit <- loo::loo(log_lik, r_eff = loo::relative_eff(exp(log_lik)))
cat(sprintf("%.17g", c(mean(posterior::extract_variable(draws, "sigma")), fit$pointwise[, "elpd_loo"])))
