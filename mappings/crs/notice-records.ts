import { filler, group, number, record, text, type Field } from '#sdk/format';
import { personal } from './conventions.js';

const AMOUNT = 'ZZZZ9.99-';

export const TEXT_LENGTH = 364;
export const FULL_LENGTH = 580;

/** The part of NOTC-TEXT that is in use. */
const noticeText = [
  text('NOTC-CLI-NAME', 24, personal),
  text('NOTC-ACCOUNT-NBR-1', 10, personal),
  text('NOTC-ACCOUNT-NBR-2', 10, personal),
  text('NOTC-CLI-ADDR-1', 24, personal),
  text('NOTC-CLI-ADDR-2', 24, personal),
  group('NOTC-CLI-ADDR-3', [
    text('NOTC-CLI-CITY', 15, personal),
    filler(1),
    text('NOTC-CLI-STATE', 3),
    filler(1),
    text('NOTC-CLI-ZIP', 10, personal),
  ]),
  text('NOTC-CLI-SSN', 11, personal),
  text('NOTC-OVPYMT-LTR-DATE', 8),
  text('NOTC-EMP-NAME', 24, personal),
  text('NOTC-EMP-ADDR-1', 24, personal),
  text('NOTC-EMP-ADDR-2', 24, personal),
  text('NOTC-EMP-ADDR-3', 24, personal),
  group('NOTC-EMP-ADDR-4', [
    text('NOTC-EMP-CITY', 15, personal),
    filler(1),
    text('NOTC-EMP-STATE', 3),
    filler(1),
    text('NOTC-EMP-ZIP', 10, personal),
  ]),
  group('NOTC-ACCOUNT-BAL-X', [number('NOTC-ACCOUNT-BAL', AMOUNT)]),
  text('NOTC-FREQ-NAME', 27, personal),
  group('NOTC-WAGE-ASSIGNMENT-X', [number('NOTC-WAGE-ASSIGNMENT', AMOUNT)]),
  group('NOTC-25-PCT-NET-INC-X', [number('NOTC-25-PCT-NET-INC', AMOUNT)]),
  text('NOTC-REQD-RESP-DATE', 8),
  text('NOTC-POWD-LTR-DATE', 8),
  group('NOTC-OWD-AMOUNT-X', [number('NOTC-OWD-AMOUNT', AMOUNT)]),
  group('NOTC-ATTACH-OB-BAL-X', [number('NOTC-ATTACH-OB-BAL', AMOUNT)]),
  group('NOTC-WAGE-ASSGN-LIAB-X', [number('NOTC-WAGE-ASSGN-LIAB', AMOUNT)]),
] as const;

export const noticeRecord = record('notice', [
  text('NOTC-TYPE', 6),
  group('NOTC-TEXT', [...noticeText, filler(209), text('NOTC-DELETE-SW', 1)]),
]);

/** A notice as the nine notice files carry it, where the file's name tells its type. */
export const noticeTextRecord = record('notice-text', noticeText);

const lienDescription: Field<{ 'NOTC-LIE-DESC': readonly string[] }> = {
  name: 'NOTC-LIE-DESC',
  picture: 'X(50)',
  occurs: { min: 4, max: 4 },
  personal: true,
};

export const lienRecord = record('lien', [
  text('NOTC-LIE-TYPE', 6),
  group('NOTC-LIE-TEXT', [
    text('NOTC-LIE-CLI-NAME', 24, personal),
    text('NOTC-LIE-ACCOUNT-NBR-1', 10, personal),
    text('NOTC-LIE-ACCOUNT-NBR-2', 10, personal),
    text('NOTC-LIE-CLI-ADDR-1', 24, personal),
    text('NOTC-LIE-CLI-ADDR-2', 24, personal),
    group('NOTC-LIE-CLI-ADDR-3', [
      text('NOTC-LIE-CLI-CITY', 15, personal),
      filler(1),
      text('NOTC-LIE-CLI-STATE', 3),
      filler(1),
      text('NOTC-LIE-CLI-ZIP', 10, personal),
    ]),
    text('NOTC-LIE-CLI-SSN', 11, personal),
    text('NOTC-LIE-DOB', 8, personal),
    text('NOTC-LIE-AUD-NAME', 24, personal),
    text('NOTC-LIE-AUD-ADDR-1', 24, personal),
    text('NOTC-LIE-AUD-ADDR-2', 24, personal),
    text('NOTC-LIE-AUD-ADDR-3', 24, personal),
    group('NOTC-LIE-AUD-ADDR-4', [
      text('NOTC-LIE-AUD-CITY', 15, personal),
      filler(1),
      text('NOTC-LIE-AUD-STATE', 3),
      filler(1),
      text('NOTC-LIE-AUD-ZIP', 10, personal),
    ]),
    text('NOTC-LIE-COUNTY', 24),
    text('NOTC-LIE-FREQ-NAME', 27, personal),
    text('NOTC-LIE-RECORDING-TEXT', 24),
    text('NOTC-LIE-RECORDING-DATE', 8),
    group('NOTC-LIE-AMT', [number('NOTC-LIE-AMT-X', AMOUNT)]),
    text('NOTC-LIE-CURRENT-DATE', 8),
    text('NOTC-LIE-LETTER-OPTION', 1),
    lienDescription,
    filler(5),
    text('NOTC-LIE-DELETE-SW', 1),
  ]),
]);

function zeros<Name extends string>(name: Name, length: number) {
  return record(name, [text('NOTC-ZEROS', length, { initial: '0'.repeat(length) })], { role: 'marker' });
}

/** All that a file holds on a day without notices of its kind. */
export const noNoticesRecord = zeros('no-notices', TEXT_LENGTH);
export const noLiensRecord = zeros('no-liens', FULL_LENGTH);
