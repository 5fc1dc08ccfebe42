import type { Options } from '../../rewrite/script/options';
import type { Work } from '../recipe';

// What co-body 6 and qs 6 change, for each package that is built on them.

/** Before co-body 3, `a.b=1` was a field with a dot in its name, and `queryString` was ignored. */
export function keepDots(options: Options): void {
  options.set('queryString', '{ allowDots: false }');
}

/** `option` is where the app can set options for qs. */
export function noteLists(work: Work, where: string, option: string): void {
  work.differs(
    `With qs 6.14.1 or later, a name that ${where} repeats more than 20 times gives an object, not an array. If the app takes such lists, raise arrayLimit in ${option}; a[25]=x then gives an array too.`,
  );
}

export function noteBodies(work: Work): void {
  work.differs('A JSON body with a key named __proto__ is now answered with 400.');
  noteLists(work, 'a form', 'the option queryString');
}
