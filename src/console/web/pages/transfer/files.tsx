import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { downloadNeeds } from '../../../../auth/permissions.js';
import type { ArchivedFile } from '../../../shapes/transfers.js';
import { call, withQuery } from '../../lib/api.js';
import { useMay } from '../../lib/hooks.js';
import { dollars, plural, size, visible } from '../../lib/words.js';
import { Dialog, ReasonField } from '../../parts/dialog.js';
import { Icon } from '../../parts/icon.js';
import { Card } from '../../parts/layout.js';

const ROLE_WORDS: Partial<Record<ArchivedFile['role'], string>> = {
  rejects: 'Rejected records, as they came',
  encrypted: 'As it came, under OpenPGP',
};

export function Files({
  title,
  files,
}: {
  title: string;
  files: readonly ArchivedFile[];
}): JSX.Element | null {
  if (files.length === 0) return null;
  return (
    <Card title={title}>
      <ul class="files">
        {files.map((file) => (
          <FileLine key={file.id} file={file} />
        ))}
      </ul>
    </Card>
  );
}

function FileLine({ file }: { file: ArchivedFile }): JSX.Element {
  const { id, role, format, encoding, framing, records, amount } = file;
  const [isAsking, setAsking] = useState(false);
  const mayDownload = useMay(downloadNeeds(role));
  const name = visible(file.name);
  const facts = [ROLE_WORDS[role], size(file.size), format, encoding && `${encoding}, ${framing}`];
  const counts = [records !== null && plural(records, 'record'), amount && dollars(amount)];
  return (
    <li>
      <Icon name="file" />
      <div class="grow">
        <strong>{name}</strong>
        <small>{[...facts, ...counts].filter(Boolean).join(' · ')}</small>
        {role !== 'report' && (
          <small>
            SHA-256 <code class="hash">{file.sha256}</code>
          </small>
        )}
      </div>
      <div class="actions">
        {role !== 'report' && role !== 'encrypted' && (
          <a class="button small" href={`/files/${id}/records/1`} aria-label={`Inspect ${name}`}>
            Inspect
          </a>
        )}
        {mayDownload && (
          <button
            class="button small"
            title="Download"
            aria-label={`Download ${name}`}
            onClick={() => setAsking(true)}
          >
            <Icon name="download" />
          </button>
        )}
      </div>
      {isAsking && (
        <Dialog
          title={`Download ${name}?`}
          confirm="Download"
          act={(readField) => download(file, readField('reason'))}
          onClose={() => setAsking(false)}
        >
          <p>It may hold personal data, and nothing in it is masked.</p>
          <ReasonField />
        </Dialog>
      )}
    </li>
  );
}

/** Downloads through a link, so that the browser streams to disk. A link cannot report an error, so the file is checked first. */
async function download({ id, name }: ArchivedFile, reason: string): Promise<void> {
  await call(`/files/${id}`);
  const href = withQuery(`/api/files/${id}/content`, { reason });
  Object.assign(document.createElement('a'), { href, download: name }).click();
}
