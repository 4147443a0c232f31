      * County-issued checks, with the fields of EIS's Check History.
       01  COUNTY-CHECK.
           05  CASE-ID                 PIC 9(8).
           05  TRAN-CODE               PIC 9(2).
           05  RECIPIENT-COUNT         PIC 9(3).
           05  FROM-MONTH              PIC 9(6).
           05  THRU-MONTH              PIC 9(6).
           05  CHECK-NUMBER            PIC X(8).
           05  AID-PROGRAM             PIC X(3).
           05  COUNTY-NUMBER           PIC 9(2).
           05  CHECK-TYPE              PIC X.
           05  BENEFIT-DIVERSION       PIC X.
           05  AMOUNT                  PIC S9(5)V99 COMP-3.
           05  POST-MONTH              PIC 9(6).
