import type { Facts } from '../analysis/facts';
import { siteAt, type Site } from '../analysis/flow/call';
import type { Fn } from '../analysis/flow/functions';
import { usesOf, type Form, type Host } from '../analysis/flow/uses';
import { runsParam } from '../analysis/flow/wait';
import { VERBS } from '../analysis/models/containers';
import { CONTEXT_NAME, NEXT_NAME } from '../analysis/models/context';
import { legacyHost, modernHost, register } from '../analysis/models/handlers';
import { isBefore } from '../project/packages';
import { mayAssume, type Evidence, type Ground } from './evidence';

// Gives a generator whose callers cannot be seen the role that a trace or its shape shows. One that
// gets none is a helper, and keeps its `this` and its parameters.

const HOSTS: Record<Exclude<Ground, 'code'>, Host> = {
  trace: modernHost(true),
  shape: modernHost(true),
};

const OLD_ROUTER = legacyHost(
  'It may be given to koa-router before 5.2, which can only call generators. Upgrade that, and run migrate again.',
);

/** Members of `this` that only a context has. */
const OF_CONTEXT =
  /^(throw|assert|redirect|render|params|request|response|req|res|cookies|session|query|querystring|headers?|accepts)$/;
/** Those that a database model has, whose `body` and `status` are columns. */
const OF_MODEL =
  /^(save|update|remove|destroy|reload|find\w*|model|constructor|get[A-Z]\w*|set[A-Z]\w*)$/;

/** What the role of a generator rests on, unless the code shows it. */
export function groundOfRole(fn: Fn): Ground | undefined {
  const hosts = usesOf(fn, 'handler').map(({ registration }) => registration.host);
  return (['trace', 'shape'] as const).find((ground) => hosts.includes(HOSTS[ground]));
}

export function assignRoles({ functions, flow, wiring }: Facts, evidence: Evidence): void {
  const assigned = new Set<Fn>();
  const hasOldRouter = wiring.constructions.some(
    ({ from }) => from.name === 'koa-router' && isBefore(from, 5, 2),
  );
  function assign(fn: Fn, form: Form, ground: keyof typeof HOSTS): void {
    const host = ground === 'shape' && hasOldRouter ? OLD_ROUTER : HOSTS[ground];
    register([flow.of(fn)], { form, place: siteAt(fn.place, flow), host });
    assigned.add(fn);
  }

  const open = functions.filter((fn) => hasNoRole(fn) && !evidence.observed?.isHelper(fn));
  for (const fn of open) {
    const seen = evidence.observed?.formOf(fn);
    const form = seen ?? (mayAssume(evidence, fn.place) ? formByShape(fn) : undefined);
    if (form) assign(fn, form, seen ? 'trace' : 'shape');
  }

  // One that only sets a body or a status is like the functions that are kept with it.
  const homeOf = ({ holder, place }: Fn): object | string => holder ?? place.path;
  const handlers = functions.filter((fn) => assigned.has(fn) || usesOf(fn, 'handler').length > 0);
  const homes = new Set(handlers.map(homeOf));
  for (const fn of open.filter((each) => !assigned.has(each))) {
    const answers = fn.params.length === 0 && fn.body!.treatsThisAsContext && !isCalled(fn);
    if (homes.has(homeOf(fn)) && answers && !isOfModel(fn) && mayAssume(evidence, fn.place))
      assign(fn, 'middleware', 'shape');
  }
}

function hasNoRole({ body, uses }: Fn): boolean {
  if (!body || body.isIterator) return false;
  const isOutOfSight = uses.length === 0 || uses.some(({ kind }) => kind === 'escape');
  return isOutOfSight && !uses.some(({ kind }) => kind === 'handler' || kind === 'test');
}

function formByShape(fn: Fn): Form | undefined {
  const { params, body } = fn;
  const given = usesOf(fn, 'escape').flatMap(({ exit }) =>
    exit.isNested ? [] : (formAt(exit.place) ?? []),
  );
  if (given[0]) return given[0];

  const next = params.findIndex(({ name }) => NEXT_NAME.test(name));
  const runsNext = body!.waits.some((wait) => runsParam(wait, next));
  if (params.length === 1 && next === 0 && (runsNext || fn.usesThis)) return 'middleware';
  const takesValue = params.length === 2 && next === 1 && !CONTEXT_NAME.test(params[0]!.name);
  if (takesValue && runsNext && !isCalled(fn)) return 'param';
  if (params.length > 0 || isCalled(fn) || fn.isMethod) return undefined;

  if (isOfModel(fn)) return undefined;
  const members = body!.membersOfThis;
  const answers = body!.setsBody && members.includes('body');
  return answers || members.some((name) => OF_CONTEXT.test(name)) ? 'middleware' : undefined;
}

/** What a call such as `unknown.get('/users', fn)` makes of its function. */
function formAt(place: object | undefined): Form | undefined {
  const { method = '', syntax } = (place ?? {}) as Partial<Site>;
  if (method === 'param') return 'param';
  const hasPath = syntax?.strings?.some((text) => text?.startsWith('/'));
  return method === 'use' || (VERBS.has(method) && hasPath) ? 'middleware' : undefined;
}

function isOfModel({ body }: Fn): boolean {
  return body!.membersOfThis.some((name) => OF_MODEL.test(name));
}

function isCalled({ uses }: Fn): boolean {
  return uses.some(({ kind }) => kind === 'call' || kind === 'yield');
}
