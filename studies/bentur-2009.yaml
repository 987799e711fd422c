# yaml-language-server: $schema=../schemas/study.schema.json
study: Bentur 2009
year: 2009
citation: >-
  Bentur et al. 2009, as tabulated in Fagerland MW, Lydersen S, Laake P. Statistical Analysis of
  Contingency Tables. CRC Press 2017, chapter 8.
notes: >-
  Gives less than its source, to show reconstruction: the book prints the whole table, 1, 1, 7, 12.
  The p-value is the book's.
groups: [Before transplantation, After transplantation]
results:
  - outcome: Airway hyper-responsiveness
    source: Fagerland et al., Tables 8.2 and 8.8
    design: paired
    n: 21
    first: 9.5%
    second: 38%
    p: 0.0703
    test: mcnemar-exact
