import ts from 'typescript';

/**
 * Lists the library's types, one line for each thing that a program can reach: `type RunResult.inputs[].file: string`.
 * Types that the library does not export are spelled out and never named, so renaming one changes no line.
 */
export function listLibraryTypes(entry: string): string[] {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const program = ts.createProgram([entry], ts.parseJsonConfigFileContent(config, ts.sys, '.').options);
  const checker = program.getTypeChecker();
  const library = checker.getSymbolAtLocation(program.getSourceFile(entry)!)!;
  const exported = checker.getExportsOfModule(library).map((symbol) => ({
    name: symbol.name,
    symbol: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  }));
  const isForeign = (symbol?: ts.Symbol) =>
    symbol?.declarations?.[0]?.getSourceFile().fileName.includes('node_modules');

  const lines = new Set<string>();
  /** Where each type was spelled out. Later uses point there. */
  const spelledAt = new Map<ts.Type | ts.Symbol, string>();
  const queue: [string, ts.Type][] = [];
  const visit = (path: string, type: ts.Type) => void queue.push([path, type]);
  const add = (path: string, text: string) => void lines.add(`type ${path}: ${text}`);

  function list(path: string, type: ts.Type): void {
    const { symbol, aliasSymbol } = type;
    const exportedAs = exported.find((each) => [symbol, aliasSymbol].includes(each.symbol))?.name;
    if (exportedAs && exportedAs !== path) return add(path, exportedAs);
    if (type.flags & ts.TypeFlags.Boolean) return add(path, 'boolean');
    if (type.isUnionOrIntersection()) return type.types.forEach((member) => visit(path, member));
    if (type.flags & ts.TypeFlags.Conditional) {
      const { trueType, falseType } = (type as ts.ConditionalType).root.node;
      return listOnce(path, type, () => [trueType, falseType].forEach((node) => visitNode(path, node)));
    }
    if (type.flags & (ts.TypeFlags.Instantiable & ~ts.TypeFlags.StringLike)) return add(path, 'generic');
    if (!(type.flags & ts.TypeFlags.Object)) return add(path, checker.typeToString(type));

    const typeArguments = checker.getTypeArguments(type as ts.TypeReference) ?? [];
    if (checker.isArrayType(type)) return visit(`${path}[]`, typeArguments[0]!);
    if (checker.isTupleType(type)) return typeArguments.forEach((each, at) => visit(`${path}[${at}]`, each));
    if (isForeign(symbol) && !symbol.name.startsWith('__')) {
      add(path, symbol.name);
      return typeArguments.slice(0, 1).forEach((each) => visit(`${path}<>`, each));
    }
    if (isForeign(symbol) && type.getProperties().length === 0) return listMembers(path, type);
    listOnce(path, symbol?.flags & ts.SymbolFlags.Interface ? symbol : type, () => listMembers(path, type));
  }

  function visitNode(path: string, node: ts.TypeNode): void {
    visit(path, checker.getTypeFromTypeNode(node));
  }

  function listOnce(path: string, identity: ts.Type | ts.Symbol, spellOut: () => void): void {
    const earlier = spelledAt.get(identity);
    if (earlier !== undefined) return add(path, `as ${earlier}`);
    spelledAt.set(identity, path);
    spellOut();
  }

  function listMembers(path: string, type: ts.Type): void {
    for (const member of type.getProperties()) {
      if (member.name === 'prototype') continue;
      const isOptional = member.flags & ts.SymbolFlags.Optional;
      const memberType = checker.getTypeOfSymbol(member);
      if (isOptional) visit(`${path}.${member.name}?`, checker.getNonNullableType(memberType));
      else visit(`${path}.${member.name}`, memberType);
    }
    for (const index of checker.getIndexInfosOfType(type)) visit(`${path}.*`, index.type);
    const declaration = type.symbol?.declarations?.[0];
    if (declaration && ts.isMappedTypeNode(declaration) && !isForeign(type.symbol))
      visitNode(`${path}.*`, declaration.type!);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      signature.parameters.forEach((parameter, at) => {
        const isOptional = checker.isOptionalParameter(parameter.valueDeclaration as ts.ParameterDeclaration);
        visit(`${path}(${at + 1}${isOptional ? '?' : ''})`, checker.getTypeOfSymbol(parameter));
      });
      visit(`${path}()`, signature.getReturnType());
    }
  }

  for (const { name, symbol } of exported.sort((one, other) => (one.name < other.name ? -1 : 1))) {
    if (isForeign(symbol)) continue;
    const isType = symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias);
    visit(name, isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol));
  }
  // Breadth first, so that each type is spelled out at its shortest path.
  for (const [path, type] of queue) list(path, type);
  return [...lines];
}
