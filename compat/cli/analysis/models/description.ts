import type { Value } from '../flow/value';

/** The name of one of the package's kinds, or `promise`, `promise of <kind>` or `unknown`. */
export type Gives = string;

/** Names with spaces between them. A list that a release lacks is `false`. */
export type Names = string | false | (string | false)[];

/** One sort of object or function that a package makes. */
export interface Kind {
  /** What it gives when it is called, and with `new`. */
  call?: Gives;
  new?: Gives;
  /** Set if it has a `then`, as a promise does and a query that has yet to run. */
  settlesTo?: Gives;
  /** The names of its methods and of its properties, under what they give. */
  methods?: Record<Gives, Names>;
  properties?: Record<Gives, Names>;
  /** What each other property is, unless its name starts with `$` or `_`. */
  anyProperty?: Gives;
  /** What it holds, if it is an array. */
  items?: Gives;
  /** Members that need a model of their own. */
  members?: Record<string, Value>;
  /** The app and its plugins give it methods, so one that is not listed is not the package's. */
  isExtended?: boolean;
  /** It also holds the app's data. */
  isRecord?: boolean;
}

/** What a package's functions give. Whatever is left out is taken as from any other package. */
export interface Description {
  /** `exports` is what importing it gives. */
  kinds: { exports: Kind } & Record<string, Kind>;
  /** Some of the methods that are left out give thunks. */
  hasThunks?: boolean;
  /** A method whose last argument is a function calls that back, and may give anything. */
  hasCallbacks?: boolean;
  /** The methods that take a function for some other purpose. `()` stands for a plain call. */
  callbacksExcept?: string;
}
