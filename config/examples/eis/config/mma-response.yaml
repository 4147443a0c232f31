title: The monthly MMA response file, from CMS to EIS
source: WF300 - EIS Inquiries
assumptions:
  - The manual names the file and gives no layout. The fields are those of EIS's Medicare entitlement screens.
  - This is not CMS's own layout. The widths are ours.
encoding: ascii
framing: crlf
datasetName: MMA.D{yyMMdd}
records:
  - name: entitlement
    fields:
      - { name: INDIVIDUAL-ID, width: 10, required: true, personal: true }
      - { name: NAME, width: 30, personal: true }
      - { name: SSN, digits: 9, personal: true }
      - { name: RSDI-NUMBER, width: 12, personal: true }
      - { name: MEDICARE-TYPE, width: 1, required: true, oneOf: [A, B, C, D] }
      # Z, a yes that a county keyed, never comes from CMS.
      - { name: MEDICARE-CODE, width: 1, oneOf: [Y, N] }
      - { name: START-DATE, date: yyyyMMdd, orZeros: true }
      - { name: END-DATE, date: yyyyMMdd, orZeros: true }
      - { name: CONTRACT, width: 5 }
      - { name: PLAN, width: 3 }
      - { name: ENROLLMENT-TYPE, width: 1, oneOf: [A, B, D, F] }
