import type { ControlResult, InputResult, OutputResult, RunResult } from './result.js';

type Balance = Pick<RunResult, 'inputs' | 'figures'> & {
  readonly outputs: readonly Omit<OutputResult, 'path'>[];
};

const FEW_CONTROLS = 6;

/** How a run's records and amounts were accounted for, as lines of text. */
export function describeBalance({ inputs, outputs, figures }: Balance): string[] {
  return [
    ...inputs.flatMap(describeInput),
    ...outputs.map(({ name, format = name, details, amount }) => {
      return `${format}: ${details} written${amount === undefined ? '' : `, for ${amount}`}`;
    }),
    ...Object.entries(figures).map(([label, value]) => `${label}: ${value}`),
  ];
}

function describeInput(input: InputResult): string[] {
  const { file, form, amounts, filteredBy, controls } = input;
  const equation = ({ read, used, filtered, rejected }: NonNullable<typeof amounts> | InputResult): string =>
    `${read} read = ${used} used + ${filtered} filtered + ${rejected} rejected`;
  return [
    `${file}${form ? ` (${form.encoding}, ${form.framing})` : ''}`,
    `  records: ${equation(input)}`,
    ...(amounts ? [`  amounts: ${equation(amounts)}`] : []),
    ...Object.entries(filteredBy).map(([reason, count]) => `  ${count} filtered: ${reason}`),
    ...describeControls(controls),
  ];
}

/** Where there are many, only those that disagree are worth a line each. */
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
