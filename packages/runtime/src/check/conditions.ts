import type { AnyNode, BinaryExpression, LogicalExpression, UnaryExpression } from 'acorn';
import type { Reference } from 'eslint-scope';
import { engineGlobals } from './engine.ts';
import type { Features } from './features.ts';
import { childrenOf, fromEstree, isFunction, type SyntaxTree } from './syntax-tree.ts';
import { maxDepth, type Values } from './values.ts';

/** A value on Fastly, or undefined where only running the code would tell. */
type Known = { value: unknown } | undefined;

const objectGlobals: RegExp = /^(globalThis|console|crypto|fastly|location|performance|JSON|Math|Reflect)$/;

/** Tells feature detection from other conditions, and works out which way it goes on Fastly. */
export class Conditions {
  readonly #tree: SyntaxTree;
  readonly #values: Values;
  readonly #features: Features;

  constructor(tree: SyntaxTree, values: Values, features: Features) {
    this.#tree = tree;
    this.#values = values;
    this.#features = features;
  }

  /** Whether Fastly may be taken never to get where `test` is `outcome`. Unclear detection is trusted. */
  rulesOut(test: AnyNode, outcome: boolean): boolean {
    const known = this.#evaluate(test, 0);
    return known ? Boolean(known.value) !== outcome : this.detects(test);
  }

  /** Whether `node` looks at what the platform has, itself or through the variables that it reads. */
  detects(node: AnyNode, hops: number = 0): boolean {
    if (this.#isProbe(node)) return true;
    if (node.type === 'Identifier') return hops < 3 && this.#isSetByDetection(node, hops + 1);
    if (node.type === 'CallExpression' && node.arguments.length === 0 && hops < 3) {
      const callee = this.#values.resolve(node.callee);
      if (isFunction(callee)) return this.detects(callee.body, hops + 1);
    }
    if (isFunction(node) || node.type === 'ClassBody') return false;
    return childrenOf(node).some((child: AnyNode): boolean => this.detects(child, hops));
  }

  #isProbe(node: AnyNode): boolean {
    if (node.type === 'UnaryExpression' && node.operator === 'typeof') {
      return this.#features.isUndefined(this.#values.pathOf(node.argument));
    }
    if (node.type === 'BinaryExpression' && node.operator === 'in') {
      return this.#isMissing(this.#pathTestedBy(node));
    }
    return node.type === 'MemberExpression' && this.#isMissing(this.#values.pathOf(node));
  }

  #isMissing(path: string | undefined): boolean {
    return this.#features.isUndefined(path) || this.#features.isAbsent(path);
  }

  #pathTestedBy({ left, right }: BinaryExpression): string | undefined {
    const [key, owner] = [this.#values.string(left), this.#values.pathOf(right)];
    if (key === undefined || owner === undefined) return undefined;
    return owner === 'globalThis' ? key : `${owner}.${key}`;
  }

  /** Covers `const isNode = typeof process ...`, and a flag that is set in a branch or a try block. */
  #isSetByDetection(name: AnyNode, hops: number): boolean {
    return (this.#tree.variableOf(name)?.references ?? []).some((reference: Reference): boolean => {
      if (!reference.writeExpr) return false;
      const value = fromEstree(reference.writeExpr);
      if (this.detects(value, hops)) return true;
      if (reference.init) return false;
      for (const [, parent] of this.#tree.climb(value)) {
        if (isFunction(parent)) break;
        if (parent.type === 'TryStatement' && this.#namesUndefinedGlobal(parent.block)) return true;
        if (parent.type === 'IfStatement' && this.detects(parent.test, hops)) return true;
      }
      return false;
    });
  }

  #namesUndefinedGlobal(node: AnyNode): boolean {
    if (this.#features.isUndefined(this.#tree.globalName(node))) return true;
    return childrenOf(node).some((child: AnyNode): boolean => this.#namesUndefinedGlobal(child));
  }

  #evaluate(expression: AnyNode, depth: number): Known {
    // A member of an object literal may have been set since, and a variable without a value set later.
    const isChangeable = expression.type === 'MemberExpression' || this.#isSetLater(expression);
    const node = isChangeable ? expression : this.#values.resolve(expression);
    if (depth > maxDepth) return undefined;
    if (node.type === 'Literal') return { value: node.value };
    if (node.type === 'UnaryExpression') return this.#unary(node, depth + 1);
    if (node.type === 'BinaryExpression') return this.#binary(node, depth + 1);
    if (node.type === 'LogicalExpression') return this.#logical(node, depth + 1);
    return this.#features.isAbsent(this.#values.pathOf(node)) ? { value: undefined } : undefined;
  }

  #isSetLater(node: AnyNode): boolean {
    const references = this.#tree.variableOf(node)?.references ?? [];
    return references.some((reference: Reference): boolean => reference.isWrite() && !reference.init);
  }

  #unary({ operator, argument }: UnaryExpression, depth: number): Known {
    if (operator === 'void') return { value: undefined };
    const known = this.#evaluate(argument, depth);
    if (operator === '!') return known && { value: !known.value };
    if (operator !== 'typeof') return undefined;
    if (known) return { value: typeof known.value };
    const path = this.#values.pathOf(argument) ?? '';
    if (!engineGlobals.has(path)) return undefined;
    return { value: objectGlobals.test(path) ? 'object' : 'function' };
  }

  #binary(node: BinaryExpression, depth: number): Known {
    if (node.operator === 'in') {
      const path = this.#pathTestedBy(node);
      if (engineGlobals.has(path ?? '')) return { value: true };
      return this.#features.isAbsent(path) ? { value: false } : undefined;
    }
    const [left, right] = [this.#evaluate(node.left, depth), this.#evaluate(node.right, depth)];
    if (!left || !right || typeof left.value !== typeof right.value) return undefined;
    if (/^===?$/.test(node.operator)) return { value: left.value === right.value };
    if (/^!==?$/.test(node.operator)) return { value: left.value !== right.value };
    // Minifiers write `typeof x < "u"` for "is defined".
    if (right.value !== 'u' || !/^[<>]$/.test(node.operator)) return undefined;
    return { value: (left.value === 'undefined') === (node.operator === '>') };
  }

  #logical(node: LogicalExpression, depth: number): Known {
    const [left, right] = [this.#evaluate(node.left, depth), this.#evaluate(node.right, depth)];
    if (node.operator === '??')
      return left && (left.value === undefined || left.value === null ? right : left);
    return left && (Boolean(left.value) === (node.operator === '||') ? left : right);
  }
}
