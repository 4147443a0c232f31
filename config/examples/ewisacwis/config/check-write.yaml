title: The payment lines of one voucher, from eWiSACWIS to a county
source: eWiSACWIS, In Process Checks
assumptions:
  - The guide names the Check Write file and gives no layout. The fields are those of its Pre-Audit Payee Listing.
  - The widths, the trailer and the method of payment are ours.
encoding: ascii
framing: crlf
datasetName: CHECKWRITE.D{yyMMdd}.T{HHmm}
amount: TOTAL
movesMoney: true
records:
  - name: payment
    when: { field: RECORD-TYPE, oneOf: D }
    fields:
      - { name: RECORD-TYPE, constant: D }
      - { name: VOUCHER, digits: 5, required: true }
      - { name: VOUCHER-DATE, date: MMddyyyy, required: true }
      - { name: COUNTY, digits: 2, required: true }
      - { name: PAYEE-ID, digits: 7, required: true }
      - { name: PAYEE-COUNTY-ID, width: 10 }
      - { name: PAYEE-NAME, width: 30, required: true, personal: true }
      - { name: STREET, width: 30, personal: true }
      - { name: CITY, width: 20, personal: true }
      - { name: STATE, width: 2 }
      - { name: ZIP, digits: 5, personal: true }
      - { name: METHOD, width: 1, required: true, oneOf: [C, E], description: Check or EFT }
      - { name: PERSON-ID, digits: 7, required: true, personal: true }
      - { name: CHILD-NAME, width: 30, personal: true }
      - { name: SERVICE, width: 30 }
      - { name: PERIOD-START, date: MMddyyyy, required: true }
      - { name: PERIOD-END, date: MMddyyyy, required: true }
      - { name: DAYS, picture: 9(3) }
      - { name: TARGET-POPULATION, width: 2 }
      - { name: BASIC, picture: 9(6)V99 }
      - { name: SUPPLEMENTAL, picture: 9(6)V99 }
      - { name: EXCEPTIONAL, picture: 9(6)V99 }
      - { name: ADMIN, picture: 9(6)V99 }
      - { name: OVER-LIMIT, picture: 9(6)V99 }
      - { name: ADJUSTMENT, picture: +9(6)V99 }
      - { name: TOTAL, picture: +9(6)V99, required: true }
  - name: trailer
    role: trailer
    when: { field: RECORD-TYPE, oneOf: T }
    fields:
      - { name: RECORD-TYPE, constant: T }
      - { name: LINE-COUNT, picture: 9(6) }
      - { name: VOUCHER-TOTAL, picture: +9(9)V99 }
controls:
  - { record: trailer, field: LINE-COUNT }
  - { record: trailer, field: VOUCHER-TOTAL, sum: TOTAL }
