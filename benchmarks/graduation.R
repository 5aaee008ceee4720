# The baseline of the graduation benchmark: the same job with mgcv. Prints its seconds.
suppressMessages(library(mgcv))
cells <- read.csv(commandArgs(TRUE)[1])
cells$deaths <- round(cells$deaths)

fit_spline <- function(part) {
  knots <- min(40, length(unique(part$age)))
  gam(deaths ~ s(age, bs = "cr", k = knots) + offset(log(exposure)), nb(), part, method = "REML")
}
law_rate <- function(law, line) if (law == "gompertz") exp(line) else plogis(line)
fit_law <- function(law, part) {
  loss <- function(p) {
    mean <- part$exposure * law_rate(law, p[1] + p[2] * (part$age - 100) / 10)
    -sum(dnbinom(part$deaths, size = exp(p[3]), mu = mean, log = TRUE))
  }
  optim(c(-0.5, 1, 5), loss, method = "BFGS", hessian = TRUE)
}

graduate <- function(own) {
  train <- own[own$year != 2011, ]
  check <- own[own$year == 2011, ]
  candidates <- list()
  for (threshold in 4:(max(own$age) - 4)) {
    young <- check[check$age < threshold, ]
    old <- check[check$age >= threshold, ]
    trained <- fit_spline(train[train$age < threshold, ])
    score <- sum(dnbinom(young$deaths, size = trained$family$getTheta(TRUE),
                         mu = predict(trained, young, type = "response"), log = TRUE))
    below <- predict(fit_spline(own[own$age < threshold, ]),
                     data.frame(age = 1:(threshold - 1), exposure = 1), se.fit = TRUE)
    design <- cbind(1, (threshold:125 - 100) / 10)
    for (law in c("gompertz", "logistic")) {
      p <- fit_law(law, train[train$age >= threshold, ])$par
      mean <- old$exposure * law_rate(law, p[1] + p[2] * (old$age - 100) / 10)
      full <- fit_law(law, own[own$age >= threshold, ])
      rate <- law_rate(law, design %*% full$par[1:2])
      se <- sqrt(rowSums(design %*% solve(full$hessian[1:2, 1:2]) * design))
      candidates[[length(candidates) + 1]] <- list(
        score = score + sum(dnbinom(old$deaths, size = exp(p[3]), mu = mean, log = TRUE)),
        mean = c(below$fit, log(rate)),
        se = c(below$se.fit, if (law == "gompertz") se else se * (1 - rate))
      )
    }
  }
  scores <- sapply(candidates, `[[`, "score")
  drawn <- sample(length(scores), 1e5, TRUE, exp(scores - max(scores)))
  means <- sapply(candidates, `[[`, "mean")
  ses <- sapply(candidates, `[[`, "se")
  sapply(1:125, function(age) quantile(rnorm(1e5, means[age, drawn], ses[age, drawn]), c(0.05, 0.95)))
}

cat(system.time(suppressWarnings(lapply(split(cells, cells$sex), graduate)))[["elapsed"]])
