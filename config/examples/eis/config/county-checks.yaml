title: County-issued checks, posted to EIS's Check History
source: WF300 - EIS Inquiries
assumptions:
  - The manual gives no layout. The fields are those of the Check History screen, and the widths those of its examples.
  - The manual does not define the transaction codes or the type, so they are passed on unchecked.
copybook: county-checks.cpy
encoding: cp037
framing: fixed
datasetName: EIS.CHECKS.D{yyMMdd}.T{HHmm}
amount: AMOUNT
movesMoney: true
records:
  - name: check
    from: COUNTY-CHECK
    fields:
      - { name: CASE-ID, identifier: true, required: true, personal: true }
      - { name: TRAN-CODE, identifier: true, required: true }
      - { name: FROM-MONTH, identifier: true, date: MMyyyy, required: true }
      - { name: THRU-MONTH, identifier: true, date: MMyyyy, required: true }
      - { name: CHECK-NUMBER, required: true }
      - { name: AID-PROGRAM, required: true }
      - { name: COUNTY-NUMBER, identifier: true, required: true }
      - { name: BENEFIT-DIVERSION, oneOf: Y }
      - { name: AMOUNT, required: true }
      - { name: POST-MONTH, identifier: true, date: yyyyMM, required: true }
