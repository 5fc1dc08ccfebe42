// What superagent has, and so the packages that are built on it.

export const VERBS = 'del get head patch post put';
/** The methods of a request that give the request. */
export const SETTERS =
  'accept attach auth buffer field on query redirects send set timeout type unset use';
