import type { Facts } from '../analysis/facts';
import type { Fn } from '../analysis/flow/functions';
import { List, Literal } from '../analysis/flow/objects';
import { Generated } from '../analysis/flow/pending';
import { NOTHING, Opaque, Primitive, PROMISE } from '../analysis/flow/value';
import type { Fault, Operand, Wait } from '../analysis/flow/wait';
import { NEXT_NAME } from '../analysis/models/context';
import { Foreign } from '../analysis/models/library';
import { flatValues, type Registered } from '../analysis/wiring';
import { looksLikeMiddleware } from './coroutines';

/** Methods of strings, arrays and maps. */
const GIVES_DATA =
  /^(trim\w*|slice|sub\w+|split|join|replace\w*|char\w*At|concat|shift|pop|to[A-Z]\w*|keys|values|entries)$/;
/** The effects of redux-saga, which some frameworks pass in. */
const EFFECTS = /^(call|put|take|select|fork|race)$/;

/** Tells what speaks against the shape of a generator whose callers cannot be seen. */
export function misgivingsIn({ wiring }: Facts, circles: Set<Fn>): (fn: Fn) => Fault | undefined {
  const blind = wiring.registrations.find((each) => each.host.objection() && isBlind(each));
  return (fn) => {
    if (mayBeIterator(fn, circles))
      return { reason: 'What it yields looks like data, as an iterator gives' };
    if (isSaga(fn)) return { reason: 'What it yields looks like the effects of redux-saga' };
    if (!blind || !(looksLikeMiddleware(fn) || fn.body!.treatsThisAsContext)) return undefined;
    const reason = `It may be among the unknown handlers of ${blind.host.title}, which can only call generators. Upgrade that, and run migrate again`;
    return { reason, place: blind.call.site };
  };
}

/** Whether it is given a handler of the project's that the analysis has lost sight of. */
function isBlind({ call }: Registered): boolean {
  const last = call.rest ?? call.args.at(-1);
  const values = last ? flatValues(last) : [];
  return values.some((value) => value instanceof Opaque && !(value instanceof Foreign));
}

/** Whether nothing is seen to run it as a coroutine, and all that it yields may be data. */
export function mayBeIterator(fn: Fn, circles: Set<Fn>): boolean {
  const isRun =
    fn.uses.some(({ kind }) => kind === 'handler' || kind === 'test') ||
    (!circles.has(fn) && fn.body!.waiters.some(({ kind }) => kind !== 'yield*'));
  const delegates = new Set([fn]);
  const waits: Wait[] = [];
  for (const { body, params } of delegates) {
    if (body!.treatsThisAsContext || params.some(({ name }) => NEXT_NAME.test(name))) return false;
    for (const wait of body!.waits) {
      const made = wait.operand.cell.values.filter((value) => value instanceof Generated);
      if (wait.kind === 'yield*' && made.length > 0) made.forEach((each) => delegates.add(each.fn));
      else if (wait.kind !== 'yield*' || wait.operand.method !== fn.name) waits.push(wait);
    }
  }
  const isData = ({ usage, operand }: Wait): boolean => !usage && mayBeData(operand);
  return !isRun && waits.length > 0 && waits.every(isData);
}

function mayBeData({ site, method = '', parts, cell }: Operand): boolean {
  if (site) return GIVES_DATA.test(method);
  if (parts.length > 0) return parts.every(mayBeData);
  return flatValues(cell).every(
    (value) =>
      value === NOTHING ||
      (value instanceof Opaque && value !== PROMISE && !(value instanceof Foreign)) ||
      [Primitive, List, Literal].some((kind) => value instanceof kind),
  );
}

function isSaga({ body }: Fn): boolean {
  const operands = body!.waits.map(({ operand }) => operand);
  return (
    operands.every(({ site, method }) => site && !method) &&
    operands.some(({ reads }) => EFFECTS.test(reads?.[0] ?? ''))
  );
}
