# yaml-language-server: $schema=../../schemas/study.schema.json
study: Ferguson & Simes 1949
year: 1949
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 55, allocation: random}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 2
    design: independent
    first: 6/306
    second: 29/303
