import { expect, test, vi } from 'vitest';
import { Flattened } from '../../src/engine/fast/read-batches.js';

function lettersOf(words: string[], close = () => {}) {
  function* batches() {
    try {
      for (const word of words) yield { count: word.length, at: (index: number) => word[index] };
    } finally {
      close();
    }
  }
  return new Flattened(batches());
}

test('the items of batches come in order, past empty batches, and once only', () => {
  const letters = lettersOf(['', 'ab', '', '', 'c', '']);
  expect([...letters]).toEqual(['a', 'b', 'c']);
  expect([...letters]).toEqual([]);
});

test('leaving a loop early closes the source of the batches', () => {
  const close = vi.fn();
  const letters = lettersOf(['ab', 'c'], close);
  const [first] = letters;
  expect([first, close.mock.calls.length, [...letters]]).toEqual(['a', 1, []]);
});
