title: The open reports in CAPS, for supervisors
from: caps.reports
to:
  datasetName: OPEN-REPORTS.D{yyMMdd}.csv
  columns: { report: identifier, received: date, category: text, determined: date, worker: text }
lookups:
  categories:
    CPS: Child Protective Services
    CPI: Child Protective Information
    CFS: Child Protective Services Request for Services
rules:
  - { filter: closed, when: { STATUS: C } }
# The report's name often names a child, so it is left out.
fields:
  report: REPORT-NUMBER
  received: DATE-RECEIVED
  category: { from: CATEGORY, lookup: categories, otherwise: Other }
  determined: DETERMINATION-DATE
  worker: WORKER
