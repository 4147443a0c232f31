import { expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { Home } from '../gateway/rig.js';
import { EBT, expungements } from '../gateway/samples.js';

test('every built-in state has an editor', async () => {
  const mappings = await builtIn.mappings();
  const edited = new Set(
    mappings.filter(({ stateEditors }) => stateEditors?.length).map(({ state }) => state),
  );
  expect(mappings.filter(({ state }) => state && !edited.has(state)).map(({ state }) => state)).toEqual([]);
});

test('restore gives the command that sets each counter, and the next file follows it', async () => {
  const home = new Home({ r: EBT });
  home.drop('in/E20', await expungements(20));
  await home.once();
  home.cli('backup', 'copy');
  const restored = new Home({ r: EBT });
  const { stdout } = restored.cli('restore', home.path('copy'));

  const [, command = ''] = /: 20\n +crossdock (state correct .*)/.exec(stdout) ?? [];
  expect(restored.cli(...command.replace('last=N', 'last=21').split(' ')).stderr).toBe('');
  restored.drop('in/E22', await expungements(22));
  await restored.once();
  expect(await restored.details(2)).toMatchObject({ cause: null, written: expect.any(Number), findings: [] });
});

test('load --replace corrects the debts that it lists, and keeps the others', () => {
  const home = new Home({});
  const load = (rows: string, ...flags: string[]) => {
    home.write('debts.csv', `debt,ssn,balance\n${rows}`);
    return home.cli('state', 'load', 'debts.csv', '--state', 'state', '--reason', 'a test', ...flags).status;
  };
  expect(load('1,219090001,10.00\n2,219090002,20.00\n')).toBe(0);
  expect(load('2,219090002,25.00\n')).toBe(1);
  expect(load('2,219090002,25.00\n3,219090003,30.00\n', '--replace')).toBe(0);
  const { debts } = JSON.parse(home.cli('state', 'show', '--state', 'state', '--json').stdout);
  expect(debts).toMatchObject([{ balance: '10.00' }, { balance: '25.00' }, { balance: '30.00' }]);
});
