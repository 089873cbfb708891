# Rscript bench/peers/penalised-em.R: the reference values of test/shared/methods/selection/ranking.test.ts.
i <- 1:60
group <- i %% 2
x <- cbind(sin(i^2) + 2 * group - 1, sin(i^2) / 2 + cos(3 * i^2) + group - 0.5, sin(7 * i^2), cos(11 * i^2))
ridge <- 1e-3
moments <- function(z, centre = colSums(z * x) / sum(z)) {
  list(n = sum(z), m = centre, s = (crossprod(sqrt(z) * sweep(x, 2, centre)) + ridge * diag(4)) / sum(z))
}
start <- list(moments(group), moments(1 - group))
weights <- sapply(start, function(k) {
  edges <- (abs(solve(k$s)) > 1e-4) * (1 - diag(4))
  laplacian <- diag(4) - edges / sqrt(outer(rowSums(edges), rowSums(edges)))
  1 / (sqrt(sum(eigen(laplacian)$values^2)) + 1.5e-8)
})
lambda_max <- max(sapply(start, function(k) abs(k$n * solve(k$s + tcrossprod(k$m), k$m))))
rho_max <- max(sapply(1:2, function(k) start[[k]]$n * abs(start[[k]]$s[upper.tri(diag(4))]) / weights[k]))
lambda <- 4
rho <- 2
fit <- lapply(start, function(k) list(p = k$n / 60, mu = k$m, psi = solve(k$s)))
densities <- function() sapply(fit, function(k) k$p * sqrt(det(k$psi / (2 * pi))) * exp(-mahalanobis(x, k$mu, k$psi, inverted = TRUE) / 2))
for (step in 1:5) {
  z <- densities() / rowSums(densities())
  for (k in 1:2) {
    now <- moments(z[, k])
    psi <- fit[[k]]$psi
    mu <- fit[[k]]$mu
    for (j in rep(1:4, 500)) {
      u <- now$n * (sum(psi[j, ] * now$m) - sum(psi[j, -j] * mu[-j]))
      mu[j] <- sign(u) * max(abs(u) - lambda, 0) / (now$n * psi[j, j])
    }
    psi <- glasso::glasso(moments(z[, k], mu)$s, 2 * rho * weights[k] / now$n, penalize.diagonal = FALSE, thr = 1e-12)$wi
    fit[[k]] <- list(p = now$n / 60, mu = mu, psi = psi)
  }
}
cost <- sapply(1:2, function(k) with(fit[[k]], lambda * sum(abs(mu)) + rho * weights[k] * sum(abs(psi) * (1 - diag(4))) + ridge / 2 * sum(diag(psi))))
cat(sprintf('{"weights":[%s],"lambda":%.9g,"rho":%.9g,"means":[%s],"objective":%.9g}\n', toString(signif(weights, 9)), lambda_max, rho_max,
  toString(signif(sapply(fit, function(k) k$mu), 6)), sum(log(rowSums(densities()))) - sum(cost)))
