#!/usr/bin/env Rscript
# deSolve's lsoda and dede, with the right-hand side in R or compiled. It prints the same lines as sweep.hpp.
library(deSolve)
script <- sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))
dyn.load(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "desolve_models.so"))
days <- as.double(0:200)

# Plain indices and no names: `with(as.list(...))` would cost several times as much.
seir <- function(time, x, parameters) {
  infection <- 0.5e-6 * x[1] * x[3]
  onset <- 0.25 * x[2]
  recovery <- 0.2 * x[3]
  list(c(-infection, infection - onset, onset - recovery, recovery))
}

temporary_immunity <- function(time, x, parameters) {
  infection <- 3 * x[1] * x[2]
  waning <- if (time > 10) lagvalue(time - 10, 2) else 0
  list(c(waning - infection, infection - x[2], x[2] - waning))
}

exponential <- function(tolerance, ...) {
  lsoda(c(999990, 10, 0, 0), days, parms = NULL, rtol = tolerance, atol = tolerance, hmax = 0, ...)
}

# The infected fall to 1e-4 between waves, so the absolute tolerance lies well below the relative one.
delay <- function(tolerance, ...) {
  dede(c(0.99, 0.01, 0), days, parms = NULL, rtol = tolerance, atol = tolerance * 1e-3, ...)
}

compiled <- function(solve, name) function(tolerance) solve(tolerance, func = name, dllname = "desolve_models", initfunc = NULL)

workload <- commandArgs(trailingOnly = TRUE)[1]
run <- switch(workload,
  "exponential" = function(tolerance) exponential(tolerance, func = seir),
  "exponential-compiled" = compiled(exponential, "seir"),
  "delay" = function(tolerance) delay(tolerance, func = temporary_immunity),
  "delay-compiled" = compiled(delay, "temporary_immunity"),
  stop("Name one workload: exponential, exponential-compiled, delay, delay-compiled."))

now <- function() as.double(Sys.time())
processor_time <- function() sum(proc.time()[1:2])
tolerances <- 10^-(if (startsWith(workload, "delay")) seq(6.5, 9, by = 0.25) else seq(7, 11, by = 0.5))
best <- rep(Inf, length(tolerances))
for (round in 1:6) {
  for (k in seq_along(tolerances)) {
    end <- now() + 0.01
    while (now() < end) {
      used <- processor_time()
      start <- now()
      run(tolerances[k])
      # Both parts of the processor time are cut to whole milliseconds.
      best[k] <- min(best[k], now() - start, processor_time() - used + 0.002)
    }
  }
}
for (k in seq_along(tolerances)) cat(sprintf("%.0e", tolerances[k]), sprintf("%.17g", c(best[k], run(tolerances[k])[, 2])), "\n")
