# yaml-language-server: $schema=../../schemas/study.schema.json
study: Rosenthal et al 1961
year: 1961
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 42, allocation: systematic}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 10
    design: independent
    first: 17/1716
    second: 65/1665
