import type { Node } from '@babel/types';
import { isMember, keyOf, type Invocation } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import { editOptions, type Options } from '../../rewrite/script/options';
import { quoted } from '../../rewrite/style';
import type { Work } from '../recipe';
import { everyUseOf, refuseUse } from './adapters';
import { renameMember } from './contexts';
import { adaptCallers } from './old-callers';
import { predates } from './predates';
import { swap } from './swap';

/** What helmet 3 calls each middleware, and the names that it had before. */
const NAMES = {
  contentSecurityPolicy: /^(csp|contentSecurityPolicy|helmet-csp)$/,
  dnsPrefetchControl: /^dns-?prefetch-?control$/i,
  frameguard: /^(frameguard|xframe)$/i,
  hidePoweredBy: /^hide-?x?powered-?by$/i,
  hsts: /^hsts$/,
  ieNoOpen: /^ienoopen$/i,
  noCache: /^nocache$/i,
  noSniff: /^(nosniff|dont-sniff-mimetype)$/i,
  xssFilter: /^(xssfilter|x-?xss-?protection)$/i,
};

export function upgradeHelmet(work: Work): void {
  // From 1.1 on it wraps helmet 3, as version 5 does.
  const isEarly = predates(work, '1.1.0');
  const uses = isEarly ? everyUseOf(work) : [];
  for (const script of work.importers()) {
    const picked = script.importsOf(work.from.alias).flatMap((imported) => imported.picked);
    if (isEarly && picked.length > 0) refuseUse(work, script, picked[0]!.node);
  }
  swap(work, 'koa-helmet', '^5.2.0');
  for (const { script, node } of uses) {
    const call = script.callOf(node);
    const member = script.tree.parentOf(node)!;
    const part = isMember(member) ? script.callOf(member) : undefined;
    if (call) keepDefaults(script, call);
    else if (part && isMember(member)) renameMember(script, member, keepPart(work, script, part));
    else refuseUse(work, script, node);
  }
  adaptCallers(work);
  work.differs(
    'koa-helmet goes to version 5, the last that can send the same headers. Later ones turn X-XSS-Protection off, and add a content security policy.',
  );
}

/** It took no options, and never knew that a request was secure, so it sent no HSTS. */
function keepDefaults(script: Script, call: Invocation): void {
  const start = script.editor.find('(', call.callee.end!);
  script.editor.replace({ start, end: call.end! }, '({ dnsPrefetchControl: false, hsts: false })');
}

/** Gives the new name. */
function keepPart(work: Work, script: Script, call: Invocation): string {
  const old = keyOf(call.callee) ?? '';
  const name = Object.entries(NAMES).find(([, names]) => names.test(old))?.[0];
  if (!name) {
    const text = `helmet.${old} has no exact match in koa-helmet 5. Set its header yourself, and upgrade again.`;
    work.refuse(text, script.spotOf(call));
  }
  if (name === 'frameguard') keepFrameguard(work, script, call);
  if (name === 'hsts') editOptions(script, call, 0, keepHsts);
  if (name === 'contentSecurityPolicy') {
    editOptions(script, call, 0, (options) => keepPolicy(work, script, call, options));
    work.differs(
      'helmet 3 tells old browsers apart in other ways, so they may get the content security policy under another header. It also sends directives that the old one left out.',
      script.spotOf(call),
    );
  }
  if (name === 'noCache' && call.arguments.length > 0) {
    work.differs('helmet.noCache ignores noEtag now.', script.spotOf(call));
  }
  return name;
}

function keepFrameguard(work: Work, script: Script, call: Invocation): void {
  const [action, domain] = call.arguments as (Node | undefined)[];
  if (!action || script.tree.valueOf(action).type === 'ObjectExpression') return;
  const { editor } = script;
  const code = editor.current(action);
  const mayBeObject =
    work.from.major !== 0 && !domain && !script.tree.valueOf(action).type.endsWith('Literal');
  const object = `{ action: ${code}${domain ? `, domain: ${editor.current(domain)}` : ''} }`;
  editor.replace(
    { start: action.start!, end: (domain ?? action).end! },
    mayBeObject ? `typeof ${code} === ${quoted('string', editor)} ? ${object} : ${code}` : object,
  );
}

/** The age was in milliseconds, and the header went only where `force` or `setIf` asked for it. */
function keepHsts(options: Options): void {
  const maxAge = options.value('maxAge');
  if (typeof maxAge === 'number') options.set('maxAge', String(Math.round(maxAge / 1000)));
  else if (options.mayHave('maxAge'))
    options.map('maxAge', (code) => `(${code} ?? 86400000) / 1000`);
  else options.set('maxAge', '86400');

  const given = ['includeSubDomains', 'includeSubdomains'].filter((name) => options.mayHave(name));
  const literal = given.length === 1 ? options.value(given[0]!) : undefined;
  const any = given.map((name) => options.code(name)).join(' || ');
  // helmet 3 refuses the two spellings together, and computed options may have the old one.
  const spelling = options.isKnown ? 'includeSubDomains' : 'includeSubdomains';
  if (options.isKnown) options.drop('includeSubdomains');
  options.set(
    spelling,
    any && literal === undefined ? `Boolean(${any})` : String(Boolean(literal)),
  );

  if (options.value('force') !== true) {
    options.default('setIf', `() => ${options.code('force') ?? 'false'}`);
  }
}

function keepPolicy(work: Work, script: Script, call: Invocation, options: Options): void {
  if (!options.isKnown) {
    const text =
      'helmet 3 takes a content security policy in another form. Write its options out in the call, and upgrade again.';
    work.refuse(text, script.spotOf(call));
  }
  const settings = /^(directives|reportOnly|setAllHeaders|disableAndroid|browserSniff|safari5)$/;
  const directives = options.names.filter((name) => !settings.test(name));
  if (!options.mayHave('directives')) {
    const key = (name: string): string => (name.includes('-') ? options.quoted(name) : name);
    const list = (name: string): string => {
      const code = options.code(name)!;
      if (/^(report-?uri)$/i.test(name) || options.node(name)!.type === 'ArrayExpression')
        return code;
      return options.value(name) === undefined ? `[].concat(${code})` : `[${code}]`;
    };
    const entries = directives.map((name) => `${key(name)}: ${list(name)}`);
    if (entries.length === 0) entries.push(`defaultSrc: ["'self'"]`);
    options.drop(...directives);
    options.set('directives', `{ ${entries.join(', ')} }`);
  }
  // Otherwise it refuses a directive that it does not know, and an empty one.
  options.set('loose', 'true');
}
