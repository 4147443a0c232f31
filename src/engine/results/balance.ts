import { plural } from '../../common/values/text.js';
import type { ControlResult } from '../../format/validate/totals.js';
import { describeTotals } from '../state/open-items.js';
import type { InputResult, OutputResult, RunResult } from './result.js';

type Balance = Pick<RunResult, 'inputs' | 'figures' | 'openItems'> & {
  readonly outputs: readonly Omit<OutputResult, 'path'>[];
};

const FEW_CONTROLS = 6;

/** Describes the tally of a run's records and amounts, as lines of text. */
export function describeBalance({ inputs, outputs, figures, openItems = [] }: Balance): string[] {
  return [
    ...inputs.flatMap(describeInput),
    ...outputs.map(({ name, format = name, details, amount }) => {
      return `${format}: ${details} written${amount === undefined ? '' : `, for ${amount}`}`;
    }),
    ...Object.entries(figures).map(([label, value]) => `${label}: ${value}`),
    ...openItems.map((totals) => `Open: ${describeTotals(totals)}`),
  ];
}

function describeInput(input: InputResult): string[] {
  const { file, form, amounts, unreadableAmounts, filteredBy, controls } = input;
  const equation = ({ read, used, filtered, rejected }: NonNullable<typeof amounts> | InputResult): string =>
    `${read} read = ${used} used + ${filtered} filtered + ${rejected} rejected`;
  return [
    `${file}${form ? ` (${form.encoding}, ${form.framing})` : ''}`,
    `  records: ${equation(input)}`,
    ...(amounts ? [`  amounts: ${equation(amounts)}`] : []),
    ...(unreadableAmounts ? [`  ${plural(unreadableAmounts, 'amount')} could not be read`] : []),
    ...Object.entries(filteredBy).map(([reason, count]) => `  ${count} filtered: ${reason}`),
    ...describeControls(controls),
  ];
}

/** Of many control totals, only those that disagree get a line each. */
function describeControls(controls: readonly ControlResult[]): string[] {
  const shown =
    controls.length > FEW_CONTROLS
      ? controls.filter(({ stated, computed }) => stated !== computed)
      : controls;
  const lines = shown.map(({ field, stated, computed }) => `  ${field}: states ${stated}, found ${computed}`);
  const agreeing = controls.length - shown.length;
  return agreeing === 0
    ? lines
    : [...lines, `  ${shown.length > 0 ? 'the other' : 'the'} control totals agree`];
}
