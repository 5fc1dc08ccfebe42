import { inspect } from 'node:util';
import { codedError } from './errors';

/**
 * Every place where Koa 1, 2 and 3 contradict each other, with what to do before moving to Koa 3's
 * answer. An id is the same in the `compat` option, in `koexist check` and in
 * docs/compatibility.md, which says what each version does.
 */
export const BEHAVIOURS = {
  origin: 'Use `${ctx.protocol}://${ctx.host}`: on Koa 3, origin is the Origin header.',
  ip: 'Read ctx.ips[0] if the headers change during a request: Koa 3 keeps the first ctx.ip.',
  protocolCase: 'Compare ctx.protocol with lower-case text.',
  requestLength: 'Expect undefined, not 0, when Content-Length is not a number.',
  query: 'Expect ctx.query to inherit from Object, and a space to be written as +.',
  cookieQuotes: 'Expect ctx.cookies.get() to strip the quotes around a value.',
  cookieOptions: 'Give a cookie a bare host name, an ASCII path and a finite number for maxAge.',
  typeMatching: 'Expect is() to overlook malformed parameters, and to answer in lower case.',

  throwArguments: 'Put the status first: ctx.throw(400, message).',
  enoentStatus: 'Catch ENOENT and throw a 404 yourself.',
  errorStatusCode: "Expect an error's statusCode to become the response's status.",
  nonErrorMessage: 'Throw an Error: Koa 3 describes any other value as JSON.',
  testLogging: "Set app.silent in tests: Koa 3 logs errors when env is 'test' too.",
  errorLogFormat: 'Expect one console.error call an error, not three.',

  redirectBack: 'Use ctx.back(fallback).',
  redirectLink: 'Set ctx.body after ctx.redirect() if the page needs a link.',
  redirectUrl: 'Pass a valid, normalised URL: Koa 3 runs an absolute one through new URL().',

  unknownStatus: 'Check the status yourself: Koa 3 accepts any integer from 100 to 999.',
  emptyBody: 'Set a body: on Koa 3 a null body stays empty when the status changes.',
  http2Body: 'Set a body: over HTTP/2, the default on Koa 3 is the status code, not its phrase.',
  jsonNull: 'Use ctx.status = 204: on Koa 3, a null body under a JSON type is sent as null.',
  jsonType: "Set ctx.type = 'json': Koa 3 keeps any JSON type that is already set.",
  attachmentType: 'Set ctx.type after ctx.attachment(): Koa 3 keeps a type that is already set.',
  mimeTypes: "Name the full type, such as 'application/javascript': Koa 3's table is newer.",
  missingHeader: "Use ctx.response.get(name) ?? '': Koa 3 gives undefined for a missing header.",
  headerValues: 'Pass String(value): Koa 3 keeps numbers and refuses undefined.',
  chunkedLength: 'Remove Transfer-Encoding first: Koa 3 ignores ctx.length while it is set.',
  headLength: 'Expect a HEAD response to get Content-Length whenever the body has a length.',
  sentHeaders: 'Set ctx.respond = false when you write to ctx.res: Koa 3 ends the response.',
} as const;

export type BehaviourId = keyof typeof BEHAVIOURS;
export type Version = 1 | 2 | 3;

/** The version of Koa that an app follows at each place. */
export type Behaviours = Readonly<Record<BehaviourId, Version>>;

/** One version throughout, or a version with exceptions. */
export type Compat = Version | Partial<Record<BehaviourId | 'version', Version>>;

export const BEHAVIOUR_IDS = Object.keys(BEHAVIOURS) as BehaviourId[];

/** Expands the `compat` option or, without one, the `KOEXIST_COMPAT` variable. */
export function resolveBehaviours(compat?: Compat): Behaviours {
  const [source, choices] =
    compat === undefined
      ? ['KOEXIST_COMPAT', parseVariable(process.env.KOEXIST_COMPAT ?? '')]
      : ['The compat option', parseOption(compat)];

  const chosen = new Map<string, Version>();
  for (const [id, value] of choices) {
    if (id !== 'version' && !Object.hasOwn(BEHAVIOURS, id)) {
      throw codedError(
        'KOEXIST_INVALID_COMPAT',
        `${source} names the unknown behaviour "${id}". ` +
          `The valid ids are version, ${BEHAVIOUR_IDS.join(', ')}.`,
      );
    }
    if (value !== 1 && value !== 2 && value !== 3) {
      throw codedError(
        'KOEXIST_INVALID_COMPAT',
        `${source} sets ${id} to ${inspect(value)}. The valid values are 1, 2 and 3.`,
      );
    }
    chosen.set(id, value);
  }

  const version = chosen.get('version') ?? 1;
  const entries = BEHAVIOUR_IDS.map((id) => [id, chosen.get(id) ?? version]);
  const behaviours = Object.freeze(Object.fromEntries(entries) as Behaviours);
  versions.set(behaviours, version);
  return behaviours;
}

const versions = new WeakMap<Behaviours, Version>();

/** The mode, whatever exceptions were made to it. */
export function versionOf(behaviours: Behaviours): Version {
  return versions.get(behaviours) ?? 1;
}

type Choice = [id: string, value: unknown];

function parseOption(compat: unknown): Choice[] {
  if (typeof compat !== 'object' || !compat || Array.isArray(compat)) return [['version', compat]];
  return Object.entries(compat).filter(([, value]) => value !== undefined);
}

/** Reads the form `3,origin=1`. */
function parseVariable(text: string): Choice[] {
  return text
    .split(',')
    .filter((part) => part.trim())
    .map((part) => {
      const equals = part.indexOf('=');
      const value = part.slice(equals + 1).trim();
      const id = equals === -1 ? 'version' : part.slice(0, equals).trim();
      return [id, /^\d+$/.test(value) ? Number(value) : value];
    });
}
