# yaml-language-server: $schema=../../schemas/study.schema.json
study: Stein & Aronson 1953
year: 1953
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 44, allocation: alternate}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 6
    design: independent
    first: 180/1541
    second: 372/1451
