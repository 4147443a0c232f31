       01  PAYMENT.
           05  CASE-NUMBER   PIC X(8).
           05  PAYEE         PIC X(20).
           05  AMOUNT        PIC S9(7)V99 COMP-3.
