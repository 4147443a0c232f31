title: Reports and requests in CAPS
source: CAPS, RRRL - Report/Request List
assumptions:
  - The document describes a screen, and no file. The widths are those of its example.
  - A report is open or closed, and the codes are taken to be O and C.
  - The document names three categories and implies others, so the category is not checked.
encoding: ascii
framing: crlf
datasetName: RRRL.D{yyMMdd}
records:
  - name: report
    unique: [REPORT-NUMBER]
    fields:
      - { name: REPORT-NUMBER, digits: 7, required: true }
      - { name: DATE-RECEIVED, date: MM/dd/yyyy, required: true }
      - { name: CATEGORY, width: 3, required: true }
      - { name: STATUS, width: 1, required: true, oneOf: [O, C] }
      - { name: REPORT-NAME, width: 25, personal: true }
      - { name: DETERMINATION-DATE, date: MM/dd/yyyy }
      - { name: WORKER, width: 6, pattern: 'C\d{5}', called: a C and five digits }
