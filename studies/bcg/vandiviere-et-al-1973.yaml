# yaml-language-server: $schema=../../schemas/study.schema.json
study: Vandiviere et al 1973
year: 1973
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 19, allocation: random}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 7
    design: independent
    first: 8/2545
    second: 10/629
