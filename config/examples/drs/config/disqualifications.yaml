title: Food stamp disqualifications, sent to USDA's Disqualified Recipient Subsystem
source: DSS Administrative Letter No. 4-2003 (EPICS)
assumptions:
  - The letter does not print USDA's layout. The fields are those of the Disqualification Detail screen.
  - The activity codes are ours, and so are the widths that the letter does not state.
encoding: ascii
framing: crlf
datasetName: DRS.D{yyMMdd}.T{HHmm}
codeLists:
  offenses:
    A: Drug trafficking conviction, under $500
    B: Any trafficking conviction, $500 or more
    C: Firearms trafficking conviction
    D: Trafficking, by administrative finding
    E: Duplicate participation
    F: Application fraud, or a change not reported
    Z: Any other intentional program violation
records:
  - name: disqualification
    unique: [SSN, DQ-NUMBER, DECISION-DATE, ACTIVITY]
    fields:
      - { name: ACTIVITY, width: 1, required: true, oneOf: [A, K, U, T, D] }
      - { name: SSN, digits: 9, required: true, ssn: true, personal: true }
      - { name: LAST-NAME, width: 20, required: true, personal: true }
      - { name: FIRST-NAME, width: 12, personal: true }
      - { name: BIRTH-DATE, date: yyyyMMdd, required: true, personal: true }
      - { name: SEX, width: 1, oneOf: [M, F], personal: true }
      - { name: STATE, width: 2, required: true }
      - { name: FIPS, digits: 4, required: true }
      - { name: DQ-NUMBER, digits: 1, required: true, oneOf: [1, 2, 3] }
      - { name: OFFENSE-CODE, width: 1, required: true, codes: offenses }
      - { name: METHOD, width: 1 }
      - { name: PERIOD, digits: 3 }
      - { name: DECISION-DATE, date: yyyyMMdd, required: true }
      - { name: START-DATE, date: yyyyMMdd, orZeros: true }
      - { name: END-DATE, date: yyyyMMdd, orZeros: true }
      - { name: FAX, digits: 10 }
      - { name: COMMENTS, width: 42, personal: true }
