import { syntheticSsn, type Random, type RecordToWrite } from '#sdk/format';
import { centsUpTo, dayIn, obligationId } from './draws.js';

export function* sampleObligations(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const balance = centsUpTo(random, 4000_00);
    yield {
      type: 'obligation',
      values: {
        'WS-OBL-SSN': syntheticSsn(index),
        'WS-OBL-ID': obligationId(index),
        'WS-OBL-ORIG-CSO': random.digits(3),
        'WS-OBL-LIEN': '00',
        'WS-OBL-ORIG-AMT': balance + centsUpTo(random, 500_00),
        'WS-OBL-PRIN-BAL': balance,
        'WS-OBL-INT-BAL': 0n,
        'WS-OBL-INT-PD': 0n,
        'WS-OBL-WRITE-OFF-AMT': 0n,
        'WS-OBL-CUR-BAL': balance,
        'WS-OBL-BEG-MO-BAL': balance,
        'WS-OBL-BEG-QA-BAL': balance,
        'WS-OBL-BEG-YR-BAL': balance,
        'WS-OBL-30-DAYS': 0n,
        'WS-OBL-60-DAYS': 0n,
        'WS-OBL-90-DAYS': 0n,
        'WS-OBL-120-PLUS': balance,
        'WS-OBL-ACES-PGM-CODE': 'FS',
        'WS-OBL-BEG-DATE': dayIn(random, 2021),
        'WS-OBL-END-DATE': dayIn(random, 2022),
        'WS-OBL-OVERPAY-LETTER': dayIn(random, 2023),
        'WS-OBL-TYPE': '202',
        'WS-OBL-REASON': '250',
      },
    };
  }
}

export function* sampleRelations(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    yield {
      type: 'relation',
      values: {
        'WS-COB-SSN': syntheticSsn(index),
        'WS-COB-OBL-ID': obligationId(index),
        'WS-COB-OCC-DATE': dayIn(random, 2021),
        'WS-COB-SRVD-DATE': dayIn(random, 2024),
        'WS-COB-AE-RECOUP': 0n,
        'WS-COB-REPAY-AMT': 0n,
        'WS-COB-FTROP-CC': '20',
        'WS-COB-FTROP-YY': '25',
        'WS-COB-FTROP-CERT-FLAG': random.chance(0.8) ? 'Y' : 'N',
      },
    };
  }
}

export function* sampleSspsDetail(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    yield {
      type: 'detail',
      values: {
        'WS-OBAC-OBLIGATION-ID': obligationId(index),
        'WS-OBAC-SERVICE-CODE': random.digits(5),
        'WS-OBAC-ORG-INDEX': random.digits(4),
        'WS-OBAC-OBL-AMOUNT': centsUpTo(random, 4000_00),
        'WS-SSP-SYS-DATE': dayIn(random, 2025),
      },
    };
  }
}

export function* sampleTransactions(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const day = dayIn(random, 2025);
    yield {
      type: 'transaction',
      values: {
        'WS-POS-IDENT': obligationId(index),
        'WS-POS-BATCH-DATE': day,
        'WS-POS-BATCH-NUM': random.digits(4),
        'WS-POS-DESC': 'PAYMENT',
        'WS-POS-AMOUNT': -centsUpTo(random, 200_00),
        'WS-POS-TRANS-DATE': day,
        'WS-POS-INPUT-DATE': day,
      },
    };
  }
}
