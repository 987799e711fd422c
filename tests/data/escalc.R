# Writes escalc.json: Rscript escalc.R. Needs metafor and jsonlite.
library(metafor)
set.seed(1)
n1 <- sample(10:500, 20); n2 <- sample(10:500, 20)
binary <- data.frame(ai = c(0, pmax(1, rbinom(19, n1[-1], 0.3))), n1i = n1, ci = pmax(1, rbinom(20, n2, 0.2)), n2i = n2)
rates <- data.frame(x1i = c(0, rpois(9, 20)), t1i = sample(100:900, 10), x2i = rpois(10, 12), t2i = sample(100:900, 10))
effect <- function(found) data.frame(yi = as.numeric(found$yi), sei = sqrt(found$vi))
for (measure in c("RD", "RR", "OR")) {
  # A risk difference needs no correction for one empty cell.
  add <- if (measure == "RD") 0 else 1 / 2
  binary[[tolower(measure)]] <- effect(escalc(measure, ai = ai, n1i = n1i, ci = ci, n2i = n2i, data = binary[1:4], add = add))
}
rates$irr <- effect(escalc("IRR", x1i = x1i, t1i = t1i, x2i = x2i, t2i = t2i, data = rates))
bcg <- escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = metadat::dat.bcg)
pooled <- lapply(c(common = "EE", random = "REML"), function(method) {
  fit <- rma(yi, vi, data = bcg, method = method, control = list(threshold = 1e-10))
  list(yi = as.numeric(fit$beta), sei = fit$se, tau2 = fit$tau2, i2 = fit$I2)
})
jsonlite::write_json(
  list(metafor = format(packageVersion("metafor")), binary = binary, rates = rates, bcg = pooled),
  "escalc.json", digits = I(12), auto_unbox = TRUE
)
