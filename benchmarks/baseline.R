# The yardstick for speed: read full tables from YAML, and compute four effects with metafor.
suppressPackageStartupMessages(library(metafor))
folder <- commandArgs(trailingOnly = TRUE)[1]
records <- lapply(list.files(folder, full.names = TRUE), yaml::read_yaml)
cell <- function(name) vapply(records, function(record) record$results[[1]]$table[[name]], 0)
cells <- lapply(c("both", "first_only", "second_only", "neither"), cell)
for (measure in c("MPRD", "MPRR", "MPOR", "MPORC")) {
  effects <- escalc(measure, ai = cells[[1]], bi = cells[[2]], ci = cells[[3]], di = cells[[4]])
}
