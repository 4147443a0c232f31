import type { Format } from '../model/format.js';

/** Whether a format has rules that only code can state. */
export function hasCode({
  identify,
  delimiting,
  checker,
  describeLength,
  describeFault,
  records,
  controls = [],
}: Format): boolean {
  const ofParts =
    records.some(({ check }) => check) || controls.some(({ share, describe }) => share ?? describe);
  return ofParts || (identify ?? delimiting ?? checker ?? describeLength ?? describeFault) !== undefined;
}

/** A declared format, with the rules of a built-in one that only code can state. They go by name. */
export function withCodeOf(base: Format, own: Format): Format {
  const { identify, delimiting, checker, describeLength, describeFault } = base;
  return {
    ...own,
    ...{ basedOn: base.id, identify, delimiting, checker, describeLength, describeFault },
    records: own.records.map((type) => ({
      ...type,
      check: base.records.find(({ name }) => name === type.name)?.check,
    })),
    controls: own.controls?.map((control) => {
      const { share, describe } =
        base.controls?.find(({ record, field }) => record === control.record && field === control.field) ??
        {};
      return { ...control, share, describe };
    }),
  };
}
