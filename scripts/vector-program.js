import { readFileSync } from 'node:fs';
import compile from 'watr/compile';

export const VECTOR_PROGRAM = 'src/engine/fast/vectors/program';

/** The module that holds the assembled program. Assembling it at run time would take each thread 50 ms. */
export function vectorProgramModule() {
  const code = Buffer.from(compile(readFileSync(`${VECTOR_PROGRAM}.wat`, 'utf8'))).toString('base64');
  return `/** program.wat, assembled by \`npm run generate\`, in base64. */\nexport const PROGRAM =\n  '${code}';\n`;
}
