import { useState } from 'preact/hooks';

export interface Submission {
  readonly isBusy: boolean;
  readonly error?: string;
  onSubmit(event: SubmitEvent): void;
}

/** Submits a form through `act`, ignores a second submit meanwhile, and keeps any error for the form to show. */
export function useSubmit(act: (readField: (name: string) => string) => Promise<void> | void): Submission {
  const [state, setState] = useState<Omit<Submission, 'onSubmit'>>({ isBusy: false });
  async function submit(form: FormData): Promise<void> {
    setState({ isBusy: true });
    try {
      await act((name) => String(form.get(name) ?? ''));
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error: (error as Error).message });
    }
  }
  return {
    ...state,
    onSubmit(event) {
      event.preventDefault();
      if (!state.isBusy) void submit(new FormData(event.currentTarget as HTMLFormElement));
    },
  };
}
