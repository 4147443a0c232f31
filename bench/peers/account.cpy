       01  ACCOUNT.
           05  ACCT-SSN          PIC X(9).
           05  ACCT-NAME         PIC X(20).
           05  ACCT-OPENED       PIC 9(7) COMP-3.
           05  ACCT-BALANCE      PIC S9(11)V99 COMP-3.
           05  ACCT-PRINCIPAL    PIC S9(11)V99 COMP-3.
           05  ACCT-INTEREST     PIC S9(9)V99 COMP-3.
           05  ACCT-PENALTY      PIC S9(9)V99 COMP-3.
           05  ACCT-FEES         PIC S9(7)V99 COMP-3.
           05  ACCT-PAID         PIC S9(11)V99 COMP-3.
           05  ACCT-WRITTEN-OFF  PIC S9(9)V99 COMP-3.
           05  ACCT-WAGES-Q1     PIC S9(7)V99 COMP-3.
           05  ACCT-WAGES-Q2     PIC S9(7)V99 COMP-3.
           05  ACCT-WAGES-Q3     PIC S9(7)V99 COMP-3.
           05  ACCT-WAGES-Q4     PIC S9(7)V99 COMP-3.
           05  ACCT-PAYMENTS     PIC S9(5) COMP-3.
