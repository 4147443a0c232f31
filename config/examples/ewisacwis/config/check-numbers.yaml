title: The numbers and dates of a county's checks, returned to eWiSACWIS
source: eWiSACWIS, In Process Checks
assumptions:
  - The guide gives no layout. The fields are those of its Check Number Recording page.
  - The widths, the header and the trailer are ours.
encoding: ascii
framing: crlf
datasetName: CHECKNUM.D{yyMMdd}.T{HHmm}
amount: AMOUNT
records:
  - name: header
    role: header
    when: { field: RECORD-TYPE, oneOf: H }
    fields:
      - { name: RECORD-TYPE, constant: H }
      - { name: COUNTY, digits: 2, required: true }
      - { name: FILE-DATE, date: MMddyyyy, required: true }
  - name: check
    when: { field: RECORD-TYPE, oneOf: D }
    unique: [CHECK-NUMBER]
    fields:
      - { name: RECORD-TYPE, constant: D }
      - { name: PROVIDER-ID, digits: 7, required: true }
      - { name: PAYEE-ID, digits: 7, required: true }
      - { name: DATE-CREATED, date: MMddyyyy, required: true }
      - { name: VOUCHER, digits: 5, required: true }
      - { name: AMOUNT, picture: 9(6)V99, required: true }
      # Text, not digits: 477063, 00476446 and MC567 are all check numbers.
      - { name: CHECK-NUMBER, width: 10, required: true }
      - { name: CHECK-DATE, date: MMddyyyy, required: true }
  - name: trailer
    role: trailer
    when: { field: RECORD-TYPE, oneOf: T }
    fields:
      - { name: RECORD-TYPE, constant: T }
      - { name: CHECK-COUNT, picture: 9(6) }
      - { name: CHECK-TOTAL, picture: 9(9)V99 }
controls:
  - { record: trailer, field: CHECK-COUNT }
  - { record: trailer, field: CHECK-TOTAL, sum: AMOUNT }
