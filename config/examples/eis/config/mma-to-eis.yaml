title: The MMA response to a table for EIS's Medicare screens
from: eis.mma-response
to:
  datasetName: MEDICARE.D{yyMMdd}.T{HHmm}.csv
  columns:
    individualId: text
    rsdiNumber: text
    type: text
    code: text
    start: text
    end: text
    contract: text
    plan: text
    enrollment: text
    posted: text
    updatedBy: text
lookups:
  enrollment: { A: Auto, B: Beneficiary Choice, D: Affirmatively Declined, F: Facilitated }
rules:
  - { filter: CMS has no answer for the person, when: { MEDICARE-CODE: '' } }
  - reject: an entitlement needs its start date
    field: START-DATE
    when: { MEDICARE-CODE: Y, START-DATE: ['', '00000000'] }
fields:
  individualId: INDIVIDUAL-ID
  rsdiNumber: RSDI-NUMBER
  type: MEDICARE-TYPE
  code: MEDICARE-CODE
  start: { from: START-DATE, writeAs: MM/dd/yyyy }
  end: { from: END-DATE, writeAs: MM/dd/yyyy }
  contract: CONTRACT
  plan: PLAN
  enrollment: { from: ENROLLMENT-TYPE, lookup: enrollment }
  posted: { now: true, writeAs: MM/dd/yyyy }
  updatedBy: { constant: MMA }
