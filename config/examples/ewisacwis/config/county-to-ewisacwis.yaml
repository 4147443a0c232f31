title: The county's check register to eWiSACWIS's check number return
from:
  columns:
    providerId: { type: identifier, digits: 7 }
    payeeId: { type: identifier, digits: 7 }
    created: date
    voucher: { type: identifier, digits: 5 }
    amount: money
    checkNumber: { type: text, headings: [Check No] }
    checkDate: date
to: ewisacwis.check-numbers
settings:
  county: {}
rules:
  # A check with only one of the two is rejected, because the output requires both.
  - { filter: not printed yet, when: { checkNumber: '', checkDate: '' } }
records:
  header:
    COUNTY: { setting: county }
    FILE-DATE: { now: true }
fields:
  PROVIDER-ID: providerId
  PAYEE-ID: payeeId
  DATE-CREATED: created
  VOUCHER: voucher
  AMOUNT: amount
  CHECK-NUMBER: checkNumber
  CHECK-DATE: checkDate
