# yaml-language-server: $schema=../../schemas/study.schema.json
study: Comstock et al 1974
year: 1974
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 18, allocation: systematic}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 11
    design: independent
    first: 186/50634
    second: 141/27338
