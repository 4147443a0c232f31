import { describe, expect, it } from 'vitest';
import { crsToAcesActiveClients } from '../../../mappings/crs/crs-to-aces-active-clients.js';
import { crsToLottery } from '../../../mappings/crs/crs-to-lottery.js';
import type { Mapping } from '../../../src/engine/mapping/mapping.js';
import { map } from '../../support/mappings.js';
import { line } from './records.js';

function client({ ssn = '219090001', id = '000700101', name = 'DOE, JANE K', owes = '+000000090.00' } = {}) {
  return line(338, { 1: ssn, 10: id, 39: name, 182: owes, 257: '+00000000090.00' });
}

function mapClients(mapping: Mapping, clients: string[], settings = {}) {
  return map(mapping, { clients: Buffer.from(`${clients.join('\r\n')}\r\n`, 'latin1') }, { settings });
}

describe('crs-to-aces-active-clients', () => {
  it('lists the clients whose balance is above zero, and accounts for the rest', async () => {
    const balances = ['+000000000.01', '+000000000.00', '-000000005.00'];
    const result = await mapClients(
      crsToAcesActiveClients,
      balances.map((owes) => client({ owes })),
    );
    expect(result.text()).toBe('C 219090001000700101\r\n');
    expect(result.inputs[0]!.amounts).toEqual({
      read: '-4.99',
      used: '0.01',
      filtered: '-5.00',
      rejected: '0.00',
    });
  });

  it('lists a client who has only one of the two identifiers', async () => {
    const { text } = await mapClients(crsToAcesActiveClients, [client({ ssn: '' }), client({ id: '' })]);
    expect(text()).toBe('C          000700101\r\nC 219090001         \r\n');
  });

  it('rejects a client who has neither', async () => {
    const result = await mapClients(crsToAcesActiveClients, [client({ ssn: '', id: '' })]);
    expect(result).toMatchObject({ status: 'held', codes: ['unidentified'] });
  });

  it('does not take a blank balance for zero', async () => {
    const result = await mapClients(crsToAcesActiveClients, [client({ owes: '' })]);
    expect(result).toMatchObject({ rejected: 1, filtered: 0 });
  });
});

describe('crs-to-lottery', () => {
  it('writes the SSN, CRS, the trimmed name, the agency code and the run date', async () => {
    const result = await mapClients(crsToLottery, [client({ ssn: '019090001', name: '  Doe, Jane K' })]);
    expect(result.text()).toBe('019090001CRS       Doe, Jane K             300000020020260302\r\n');
    expect(result.codes).toEqual([]);
  });

  it.each([
    ['VANDERSAMPLE-EXAMPLESON, JANE K', 'VANDERSAMPLE-EXAMPLESON,', 'cut'],
    ['MUÑOZ, JOSÉ', 'MUNOZ, JOSE             ', 'folded'],
  ])('writes %s as %s, with a note', async (name, written, code) => {
    const { text, codes } = await mapClients(crsToLottery, [client({ name })]);
    expect([text().slice(19, 43), codes]).toEqual([written, [code]]);
  });

  it('lists a client who owes nothing, with a note', async () => {
    const result = await mapClients(crsToLottery, [client({ owes: '+000000000.00' })]);
    expect(result).toMatchObject({ written: 1, codes: ['owes-nothing'] });
  });

  it('filters balances under minimumBalance, and keeps one that equals it', async () => {
    const clients = ['+000000024.99', '+000000025.00'].map((owes) => client({ owes }));
    const result = await mapClients(crsToLottery, clients, { minimumBalance: '25.00' });
    expect(result.inputs[0]!.amounts).toMatchObject({ used: '25.00', filtered: '24.99' });
  });

  it('filters a client without an SSN', async () => {
    const result = await mapClients(crsToLottery, [client({ ssn: '' }), client()]);
    expect(result).toMatchObject({ status: 'ok', filtered: 1, written: 1 });
  });

  it('rejects an SSN that is not nine digits, without quoting it', async () => {
    const result = await mapClients(crsToLottery, [client({ ssn: '21909000' })]);
    expect(result).toMatchObject({ status: 'held', codes: ['invalid-ssn'] });
    expect(JSON.stringify(result.findings)).not.toContain('21909000');
  });
});
