title: A county's Work First checks to EIS
from:
  columns:
    caseId: { type: identifier, digits: 8 }
    transaction: { type: identifier, digits: 2 }
    recipients: number
    from: text
    thru: text
    check: text
    program: text
    type: { type: text, optional: true }
    diversion: text
    amount: money
    status: text
to: eis.county-checks
settings:
  county: {}
lookups:
  programs: { TANF: TNF, AFDC: AAF }
  diversion: { 'Yes': Y, 'No': '' }
rules:
  - { filter: voided by the county, when: { status: Void } }
  - { reject: expected Issued or Void, field: status, unless: { status: Issued } }
fields:
  CASE-ID: caseId
  TRAN-CODE: transaction
  RECIPIENT-COUNT: recipients
  FROM-MONTH: { from: from, readAs: MM/yyyy }
  THRU-MONTH: { from: thru, readAs: MM/yyyy }
  CHECK-NUMBER: check
  AID-PROGRAM: { from: program, lookup: programs }
  COUNTY-NUMBER: { setting: county }
  CHECK-TYPE: type
  BENEFIT-DIVERSION: { from: diversion, lookup: diversion }
  AMOUNT: amount
  POST-MONTH: { now: true }
