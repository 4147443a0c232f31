title: The Check Write file to the county's accounts payable
from: ewisacwis.check-write
to:
  datasetName: PAYABLES.D{yyMMdd}.T{HHmm}.csv
  movesMoney: true
  columns:
    voucher: identifier
    voucherDate: date
    payeeId: identifier
    payee: text
    street: text
    city: text
    state: text
    zip: identifier
    method: text
    fund: text
    service: text
    periodStart: date
    periodEnd: date
    amount: money
lookups:
  methods: { C: CHECK, E: ACH }
rules:
  - { filter: nothing to pay, when: { TOTAL: 0 } }
# The child's name and id are not listed, so they never reach the county's finance office.
fields:
  voucher: VOUCHER
  voucherDate: VOUCHER-DATE
  payeeId: PAYEE-ID
  payee: PAYEE-NAME
  street: STREET
  city: CITY
  state: STATE
  zip: ZIP
  method: { from: METHOD, lookup: methods }
  fund: { constant: '0210' }
  service: SERVICE
  periodStart: PERIOD-START
  periodEnd: PERIOD-END
  amount: TOTAL
