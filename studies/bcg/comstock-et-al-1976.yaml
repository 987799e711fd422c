# yaml-language-server: $schema=../../schemas/study.schema.json
study: Comstock et al 1976
year: 1976
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 33, allocation: systematic}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 13
    design: independent
    first: 27/16913
    second: 29/17854
