import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FormatSummary } from '../../shapes/reference.js';
import type { Checked } from '../../shapes/results.js';
import { call, withQuery } from '../lib/api.js';
import { useData } from '../lib/hooks.js';
import { plural, sentence, size, visible } from '../lib/words.js';
import { Findings } from '../parts/findings.js';
import { Icon } from '../parts/icon.js';
import { Failure, Heading, Notice } from '../parts/layout.js';
import { Reconciliation } from '../parts/reconciliation.js';

const ENCODINGS = ['ascii', 'latin1', 'windows-1252', 'utf8', 'cp037', 'cp500', 'cp1047', 'cp1140'];
const FRAMINGS = ['fixed', 'lines', 'rdw', 'bdw'];

export function CheckPage(): JSX.Element {
  const { data: formats = [] } = useData<FormatSummary[]>('/formats');
  const [file, setFile] = useState<File>();
  const [options, setOptions] = useState<Record<string, string>>({});
  const { checked, error } = useCheck(file, options);
  const choose = (
    name: string,
    text: string,
    choices: readonly (readonly [value: string, text: string])[],
  ): JSX.Element => (
    <label class={`field ${name === 'format' ? 'search' : ''}`}>
      <span>{text}</span>
      <select onChange={(event) => setOptions({ ...options, [name]: event.currentTarget.value })}>
        <option value="">Detect it</option>
        {choices.map(([value, words]) => (
          <option value={value}>{words}</option>
        ))}
      </select>
    </label>
  );
  return (
    <>
      <Heading
        title="Check a file"
        about="Runs the partner's own checks. Nothing is sent, and the file is not kept."
      />
      <div class="card">
        <div class="filters">
          {choose(
            'format',
            'Format',
            formats.map(({ id, title }) => [id, `${id}: ${title}`]),
          )}
          {choose(
            'encoding',
            'Encoding',
            ENCODINGS.map((name) => [name, name]),
          )}
          {choose(
            'framing',
            'Framing',
            FRAMINGS.map((name) => [name, name]),
          )}
        </div>
        <DropZone file={file} onFile={setFile} />
      </div>
      {file && !checked && !error && <Notice tone="info">Checking {visible(file.name)}…</Notice>}
      <Failure message={error} />
      {checked && <Verdict checked={checked} />}
    </>
  );
}

function useCheck(
  file: File | undefined,
  options: Record<string, string>,
): { checked?: Checked; error?: string } {
  const [outcome, setOutcome] = useState<{ checked?: Checked; error?: string }>({});
  useEffect(() => {
    setOutcome({});
    if (!file) return undefined;
    const stop = new AbortController();
    call<Checked>(withQuery('/checks', { ...options, name: file.name }), {
      body: file,
      signal: stop.signal,
    }).then(
      (checked) => setOutcome({ checked }),
      (error: Error) => stop.signal.aborted || setOutcome({ error: error.message }),
    );
    return () => stop.abort();
  }, [file, options]);
  return outcome;
}

/** An invisible file input covers the drop zone, so the browser itself handles drops, clicks and the keyboard. */
function DropZone({ file, onFile }: { file?: File; onFile(file: File): void }): JSX.Element {
  const [isOver, setOver] = useState(false);
  const take = (input: HTMLInputElement): void => {
    const [chosen] = input.files ?? [];
    if (chosen) onFile(chosen);
    // Clear the input, so that the same file, once fixed, can be chosen again.
    input.value = '';
  };
  return (
    <div class={`drop empty ${isOver ? 'over' : ''} ${file ? 'filled' : ''}`}>
      <Icon name={file ? 'file' : 'upload'} />
      <strong>{file ? `${visible(file.name)}, ${size(file.size)}` : 'Drop a file here'}</strong>
      <p class="muted">{file ? 'Drop or choose another' : 'or click to choose one'}</p>
      <input
        type="file"
        aria-label="File to check"
        onChange={(event) => take(event.currentTarget)}
        onDragEnter={() => setOver(true)}
        onDragLeave={() => setOver(false)}
        onDrop={() => setOver(false)}
      />
    </div>
  );
}

function Verdict({ checked: { format, detection, result, findings } }: { checked: Checked }): JSX.Element {
  const length = detection?.recordLength
    ? `, with records of ${plural(detection.recordLength, 'column')}`
    : '';
  const others = detection?.formats.slice(1) ?? [];
  const isBinary = detection?.encoding === 'binary';
  const noFormat = isBinary ? 'It is not a file of records.' : 'No format fits. Choose one above to see why.';
  const title = result ? `It ${result.status === 'ok' ? 'passes' : 'fails'} as ${format}.` : noFormat;
  return (
    <>
      <Notice tone={result ? (result.status === 'ok' ? 'good' : 'bad') : 'warn'}>
        <strong>{title}</strong>
        {detection && (
          <p>
            {!isBinary && `It looks like ${detection.encoding}, ${detection.framing}${length}. `}
            {others.length > 0 && `It also fits ${others.join(', ')}. `}
            {!result && detection.hints.map((hint) => `${sentence(hint)}. `)}
          </p>
        )}
      </Notice>
      {result && (
        <div class="split even top">
          <Findings result={result} findings={findings} />
          <Reconciliation result={result} />
        </div>
      )}
    </>
  );
}
