# Rscript bench/peers/donor-coverage.R REPLICATIONS METHOD...: R mice on the design of the coverage study, with a numeric x.
arguments <- commandArgs(trailingOnly = TRUE)
rows <- 400
m <- 10
slope <- 0.5

replicate_once <- function(impute) {
  z <- rnorm(rows)
  x <- slope * z + rnorm(rows)
  y <- slope * (x + z) + rnorm(rows)
  seen <- runif(rows) >= plogis(0.7 * y - 1.2)
  x[!seen] <- NA
  fits <- replicate(m, {
    filled <- replace(x, !seen, impute(x, seen, cbind(y, z)))
    coef(summary(lm(y ~ filled + z)))[-1, 1:2]
  })
  sapply(c(x = 1, z = 2), function(term) {
    pooled <- mice::pool.scalar(fits[term, 1, ], fits[term, 2, ]^2, n = rows, k = 3)
    error <- pooled$qbar - slope
    c(bias = error, coverage = 100 * (abs(error) <= qt(0.975, pooled$df) * sqrt(pooled$t)))
  })
}

for (method in arguments[-1]) {
  set.seed(1)
  impute <- getExportedValue("mice", paste0("mice.impute.", method))
  cat(method, "\n")
  print(round(apply(replicate(as.integer(arguments[1]), replicate_once(impute)), 1:2, mean), 3))
}
