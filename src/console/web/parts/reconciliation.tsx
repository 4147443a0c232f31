import type { ComponentChildren, JSX } from 'preact';
import type { InputResult, Result } from '../../shapes/results.js';
import { dollars, label, number, plural, sentence, visible } from '../lib/words.js';
import { Icon } from './icon.js';
import { Card, Facts } from './layout.js';

const PARTS = ['used', 'filtered', 'rejected'] as const;
const SIGNS = { read: '', used: '= ', filtered: '+ ', rejected: '+ ' } as const;

interface Props {
  result: Result;
  findTagCount?(input: InputResult): number | null | undefined;
}

export function Reconciliation({
  result: { inputs, figures, openItems = [] },
  findTagCount,
}: Props): JSX.Element | null {
  if (inputs.length === 0) return null;
  const facts = [
    ...Object.entries(figures).map(([name, value]) => [sentence(name), value]),
    ...openItems.map(({ title, count, amount }) => [
      `Open: ${title}`,
      amount === undefined ? number(count) : `${number(count)}, for ${dollars(amount)}`,
    ]),
  ];
  return (
    <Card title="Reconciliation">
      {inputs.map((input) => (
        <Balance input={input} tagCount={findTagCount?.(input) ?? undefined} />
      ))}
      {facts.length > 0 && (
        <div class="card-body">
          <Facts of={Object.fromEntries(facts)} />
        </div>
      )}
    </Card>
  );
}

function Balance({ input, tagCount }: { input: InputResult; tagCount?: number }): JSX.Element {
  const { amounts, unreadableAmounts, controls, records, filteredBy } = input;
  return (
    <div class="card-body balance">
      <h3>
        {visible(input.file)}{' '}
        {input.format && <a href={`/formats/${encodeURIComponent(input.format)}`}>{input.format}</a>}
      </h3>
      <div class="shares" aria-hidden="true">
        {PARTS.map(
          (part) => input[part] > 0 && <i class={part} style={{ flexGrow: input[part] / input.read }} />,
        )}
      </div>
      <dl class="equation">
        {(['read', ...PARTS] as const).map((part) => (
          <div class={part}>
            <dt>{SIGNS[part] + label(part)}</dt>
            <dd>{number(input[part])}</dd>
            {amounts && <dd class="muted">{dollars(amounts[part])}</dd>}
          </div>
        ))}
      </dl>
      <ul class="proofs">
        {tagCount !== undefined && (
          <Proof agrees={tagCount === records}>
            The TAG states {number(tagCount)} records, and the file has {number(records)}
          </Proof>
        )}
        {unreadableAmounts ? (
          <Proof agrees={false}>{plural(unreadableAmounts, 'amount')} could not be read</Proof>
        ) : null}
        {controls.map(({ field, stated, computed }) => (
          <Proof agrees={stated === computed}>
            <code>{field}</code> states {stated}, and the records come to {computed}
          </Proof>
        ))}
        {Object.entries(filteredBy).map(([why, count]) => (
          <li class="muted">
            <Icon name="info" />
            {number(count)} filtered: {why}
          </li>
        ))}
      </ul>
    </div>
  );
}

function Proof({ agrees, children }: { agrees: boolean; children: ComponentChildren }): JSX.Element {
  return (
    <li class={agrees ? 'agrees' : 'differs'}>
      <Icon name={agrees ? 'good' : 'alert'} />
      <span>{children}</span>
    </li>
  );
}
