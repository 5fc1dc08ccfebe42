import { traverseFast, type Node } from '@babel/types';
import { variablesIn } from './context-name';
import type { Editor } from './editor';
import { requiredBy } from './import-lines';
import { removeItem, removeStatement } from './removal';

/** Removes the import of `name`, unless something still uses it. */
export function removeIfUnused(name: string, editor: Editor): void {
  const { program } = editor.ast;
  if (variablesIn(program).filter((variable) => variable.name === name).length > 1) return;
  const isName = (node: Node): boolean => node.type === 'Identifier' && node.name === name;

  /** Takes an item out of its list, or else, as it is the only one, does `otherwise`. */
  function takeOut(item: Node | undefined, items: Node[], otherwise: () => void): void {
    if (item && items.length > 1) removeItem(item, items, editor);
    else if (item) otherwise();
  }

  traverseFast(program, (statement) => {
    const removeAll = (): void => removeStatement(statement, editor);
    if (statement.type === 'TSImportEqualsDeclaration' && isName(statement.id)) removeAll();
    if (statement.type === 'ImportDeclaration') {
      const { specifiers } = statement;
      const item = specifiers.find(({ local }) => isName(local));
      const alike = specifiers.filter(({ type }) => type === item?.type);
      // In `import a, { b }`, braces lie between the two.
      if (alike.length > 1 || specifiers.length === 1) takeOut(item, alike, removeAll);
    }
    if (statement.type !== 'Program' && statement.type !== 'BlockStatement') return;

    for (const declaration of statement.body) {
      if (declaration.type !== 'VariableDeclaration') continue;
      const { declarations } = declaration;
      for (const declarator of declarations.filter(({ init }) => requiredBy(init))) {
        const { id } = declarator;
        const removeDeclarator = (): void =>
          takeOut(declarator, declarations, () => removeStatement(declaration, editor));
        if (isName(id)) removeDeclarator();
        if (id.type !== 'ObjectPattern') continue;
        const item = id.properties.find(
          (property) => 'value' in property && isName(property.value),
        );
        takeOut(item, id.properties, removeDeclarator);
      }
    }
  });
}
