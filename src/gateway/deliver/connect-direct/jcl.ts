import { UsageError } from '../../../common/errors/errors.js';
import { DATASET_RULE, isDatasetName, type ConnectDirect } from '../../../config/connect-direct.js';
import type { Dcb } from './dcb.js';

/** Option 1 of appendix II in ACF's Technical Bulletin 6, "CONNECT:Direct Procedures for Submitting ACF-801 Data Files". */

export function checkDatasetName(name: string): string {
  if (!isDatasetName(name)) throw new UsageError(`Connect:Direct cannot send ${name}: ${DATASET_RULE}`);
  return name;
}

/** The batch job that submits the process for one dataset, under the name that the receiver requires. */
export function submitJob(config: ConnectDirect, name: string): string {
  const { process, pnode, snode, notify, dataset = name, unit, libraries } = config;
  return cards([
    ...jobStatement(config),
    `//* SENDS ${checkDatasetName(name)}`,
    '//DMBATCH  EXEC PGM=DMBATCH,REGION=1M,PARM=(YYSLYNN)',
    `//STEPLIB  DD DISP=SHR,DSN=${libraries.load}`,
    `//DMNETMAP DD DISP=SHR,DSN=${libraries.netmap}`,
    `//DMPUBLIB DD DISP=SHR,DSN=${libraries.process}`,
    `//DMMSGFIL DD DISP=SHR,DSN=${libraries.messages}`,
    '//DMPRINT  DD SYSOUT=*',
    '//SYSUDUMP DD SYSOUT=*',
    '//SYSIN    DD *',
    '  SIGNON',
    ...continued(`  SUBMIT PROC=${process}`, [
      notify && `NOTIFY=${notify}`,
      `PNODE=${pnode}`,
      `SNODE=${snode}`,
      `&DSN1=${dataset}`,
      `&DSN2=${name}`,
      '&DISP1=NEW',
      '&DISP2=CATLG',
      `&UNIT=${unit}`,
    ]),
    '  SIGNOFF',
    '/*',
    '//',
  ]);
}

/** The member of the process library that the job names. It holds no password. */
export function copyProcess(
  { process, pnode, snode, snodeId }: ConnectDirect,
  { recfm, lrecl, blksize }: Dcb,
): string {
  return cards([
    ...continued(`${process.padEnd(8)} PROCESS SNODE=${snode}`, [
      `PNODE=${pnode}`,
      snodeId && `SNODEID=(${snodeId})`,
    ]),
    ...continued('STEP1    COPY FROM(PNODE DSN=&DSN1 DISP=SHR)', [
      'COMPRESS',
      'TO(SNODE DSN=&DSN2',
      '   DISP=(&DISP1,&DISP2)',
      `   DCB=(DSORG=PS,RECFM=${recfm},LRECL=${lrecl},BLKSIZE=${blksize})`,
      '   UNIT=&UNIT)',
    ]),
  ]);
}

/** The JOB statement. Its classes go on a card of their own, so that no card can pass column 71. */
function jobStatement({ process, job }: ConnectDirect): string[] {
  const first = `//${(job.name ?? process).padEnd(8)} JOB ${job.account ? `(${job.account})` : ''},'CROSSDOCK'`;
  const classes = [
    job.class && `CLASS=${job.class}`,
    job.messageClass && `MSGCLASS=${job.messageClass}`,
  ].filter(Boolean);
  return classes.length === 0 ? [first] : [`${first},`, `//             ${classes.join(',')}`];
}

/** A statement of Connect:Direct goes on to the next card after a hyphen. */
function continued(head: string, parameters: readonly (string | undefined)[]): string[] {
  const lines = [head, ...parameters.flatMap((parameter) => (parameter ? `         ${parameter}` : []))];
  return lines.map((line, index) => (index < lines.length - 1 ? `${line} -` : line));
}

function cards(lines: readonly string[]): string {
  return lines.map((line) => `${line}\r\n`).join('');
}
