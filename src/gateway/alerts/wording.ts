import type { News } from './channels.js';

const HEADLINES: Readonly<Record<News['kind'], string>> = {
  overdue: 'a file is overdue',
  uncollected: 'a file has not been collected',
  held: 'a file is held',
  unconfirmed: 'a delivery is unconfirmed',
  skipped: 'records were skipped',
  'left-alone': 'a file is left alone',
  failing: 'transfers keep failing',
  disk: 'a disk is filling',
  test: 'alerts reach you',
};

/** One line, with nothing in it that a sender chose. */
export function headlineOf({ status, alertId, kind, route }: News): string {
  const what = status === 'test' ? status : `alert ${alertId}${status === 'cleared' ? ' cleared' : ''}`;
  return `Crossdock ${what}: ${route === null ? '' : `${route}: `}${HEADLINES[kind]}`;
}

export function storyOf({ message, resolution }: News): string {
  return resolution === null ? message : `Cleared: ${resolution}.\nThe alert was: ${message}`;
}
