import { describe, expect, it } from 'vitest';
import { column } from '../../src/table/model/columns.js';
import { read } from './support.js';

const CHILD = {
  id: column.identifier(9),
  name: column.text(),
  workerName: column.text({ optional: true }),
  incomes: column.list({ type: column.text(), amount: column.money() }),
};
const INCOME = '<income><type>SSI</type><amount>5.10</amount></income>';

describe('XML', () => {
  it('reaches flat columns through nesting, attributes and namespaces', async () => {
    const xml = `<f:file xmlns:f="urn:x"><head><sent>today</sent></head><batch>
      <f:submission id="001234567"><child><name>A &amp; &#xE9;<![CDATA[&lt;]]></name></child>
        <worker><name>B</name></worker><incomes>${INCOME}${INCOME}</incomes></f:submission>
      <!-- <f:submission> -->
      <f:submission id="001234568"><name/>${INCOME}</f:submission></batch></f:file>`;
    const { values, problems, envelope, rows } = await read(xml, CHILD);
    const income = { type: 'SSI', amount: 5_10n };
    expect(values).toEqual([
      { id: '001234567', name: 'A & é&lt;', workerName: 'B', incomes: [income, income] },
      { id: '001234568', name: '', workerName: '', incomes: [income] },
    ]);
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringMatching(/\/file\/head\/sent is outside/),
    ]);
    expect((await read(envelope.head + rows[1]!.source() + envelope.tail, CHILD)).values).toEqual([
      values[1],
    ]);
  });

  it('takes a document that is one row', async () => {
    expect(
      (await read(`<child><id>001234567</id><name>A</name>${INCOME}${INCOME}</child>`, CHILD)).values,
    ).toHaveLength(1);
  });

  it('takes what old systems write, where no value is in doubt', async () => {
    const xml = '\n<?xml version="1.0"?><!DOCTYPE a><a><!-- -- --><b><name>A\x01]]>&#2;</name></b></a>';
    expect((await read(xml, CHILD)).values).toMatchObject([{ name: 'A\x01]]>\x02' }]);
  });

  it('keeps each row as written, wherever the chunks of the file end', async () => {
    const rows = Array.from({ length: 6000 }, (_, at) => `<b>\r\n<name>😀&amp;${at}</name><id/></b>`);
    const table = await read(`<a>${rows.join('\r\n')}</a>`, CHILD);
    expect(table.rows.map((row) => row.source())).toEqual(rows.map((row) => `${row}\n`));
  });

  it('follows a declared encoding', async () => {
    const xml = Buffer.from(
      '<?xml version="1.0" encoding="ISO-8859-1"?><a><b><name>é</name></b></a>',
      'latin1',
    );
    expect((await read(xml, CHILD)).values[0]!.name).toBe('é');
  });

  it.each([
    ['<a><b><id>1</id></b>', /ends before <\/a>/],
    ['<a><b><id>1</name></b></a>', /<\/name> where <\/id>/],
    ['<!DOCTYPE a [<!ENTITY x "y">]><a/>', /DOCTYPE/],
    ['<a><b><id>1</id></b></a><a/>', /after its root/],
    ['<a><b><id>1</id></b></a>x', /after its root/],
    [
      '<a>\n<b><name>Ann < Bo</name></b></a>',
      /^line 2 of the XML has a broken tag, or a < that should be written &lt;$/,
    ],
    ['<a>'.repeat(100), /limit of 64/],
    ['<a><b><id>1</id><nam>A</nam></b></a>', /name \(the nearest header is "nam"\)/],
  ])('refuses %j', (xml, cause) => expect(read(xml, CHILD)).rejects.toThrow(cause));

  it.each([
    '<name>A &nbsp;</name>',
    '<name>A & B</name>',
    '<name x=1>A</name>',
    '<name>A</name><name>B</name>',
  ])('rejects only the row with %s', async (bad) => {
    const { rows } = await read(
      `<a><b><id>001234567</id>${bad}</b><b><id>001234567</id><name>A</name></b></a>`,
      CHILD,
    );
    expect(rows.map(({ problems }) => problems.some(({ severity }) => severity === 'error'))).toEqual([
      true,
      false,
    ]);
  });
});

describe('JSON Lines', () => {
  const columns = { n: column.money() };

  it('keeps every digit', async () => {
    expect((await read('{"n":90071992547409931.01}\n\n{"n":1e2}', columns)).values).toEqual([
      { n: 90071992547409931_01n },
      { n: 100_00n },
    ]);
  });

  it('rejects a broken line or a repeated key, and goes on', async () => {
    const { rows } = await read('{"n":1}\n{"n":\n{"n":1,"n":2}\n{"n":3}\n', columns);
    expect(rows.map(({ number, problems }) => [number, problems[0]?.code])).toEqual([
      [1, undefined],
      [2, 'syntax'],
      [3, 'cell'],
      [4, undefined],
    ]);
  });

  it('keeps both entries of a list whose key is repeated with the same value', async () => {
    const income = '"income":{"type":"SSI","amount":5.10}';
    expect((await read(`{"id":"001234567",${income},${income}}`, CHILD)).values[0]!.incomes).toHaveLength(2);
  });

  it('takes __proto__ for a name like any other, and refuses deep nesting', async () => {
    const { values, errors } = await read(`{"n":1,"__proto__":2}\n{"n":${'['.repeat(100_000)}}`, columns);
    expect(values[0]).toStrictEqual({ n: 1_00n });
    expect(errors).toMatchObject([{ message: expect.stringContaining('limit of 64') }]);
  });

  it('reads an array, and refuses one that is cut', async () => {
    const json = JSON.stringify([{ n: 1, note: '}"' }, { n: 2 }], null, 2);
    expect((await read(json, columns)).values).toEqual([{ n: 1_00n }, { n: 2_00n }]);
    await expect(read(json.slice(0, -1), columns)).rejects.toThrow(/cut short/);
  });
});
