# yaml-language-server: $schema=../../schemas/study.schema.json
study: Rosenthal et al 1960
year: 1960
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 42, allocation: random}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 3
    design: independent
    first: 3/231
    second: 11/220
