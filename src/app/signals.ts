import { EXIT } from './terminal.js';

/** `npm start` passes a Ctrl-C on, so one key press can arrive twice. */
const ECHO_MS = 1_000;

let stop: AbortController | undefined;

/** Aborts at the first SIGTERM or SIGINT. A second one ends the process at once, which is as safe as any crash. */
export function stopSignal(): AbortSignal {
  if (stop) return stop.signal;
  const controller = (stop = new AbortController());
  let firstAtMs: number | undefined;
  const onSignal = (): void => {
    firstAtMs ??= performance.now();
    if (performance.now() - firstAtMs > ECHO_MS) process.exit(EXIT.dataFailed);
    controller.abort();
  };
  process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  return controller.signal;
}
