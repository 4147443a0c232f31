import type { JSX } from 'preact';
import { label } from '../lib/words.js';

export type Tone = 'good' | 'bad' | 'warn' | 'info' | 'plain';

const KINDS_BY_TONE: Record<Exclude<Tone, 'plain'>, string> = {
  good: 'collected published passes released signed-in',
  info: 'delivered received derived resent retried',
  bad: 'held error fails source sign-in-failed',
  warn: 'recalled retrying overdue uncollected paused warning provisional revealed downloaded',
};

const WORDS: Record<string, string> = {
  uncollected: 'Not collected',
  'left-alone': 'Unclaimed',
  source: 'Source failing',
  'sign-in-failed': 'Sign-in failed',
};

export function chooseTone(kind: string, otherwise: Tone = 'plain'): Tone {
  const [tone = otherwise] =
    Object.entries(KINDS_BY_TONE).find(([, kinds]) => kinds.split(' ').includes(kind)) ?? [];
  return tone as Tone;
}

/** A status, a severity or any other kind, in its own colour. */
export function Badge({ kind, otherwise }: { kind: string; otherwise?: Tone }): JSX.Element {
  return <span class={`badge ${chooseTone(kind, otherwise)}`}>{WORDS[kind] ?? label(kind)}</span>;
}
