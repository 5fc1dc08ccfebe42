import { isVague } from '../../analysis/flow/call';
import type { Value } from '../../analysis/flow/value';
import { Exported } from '../../analysis/models/exported';
import { flatValues, type Registered, type Style, type Wiring } from '../../analysis/wiring';
import { remember } from '../../collections';
import { middlewareStyle, type Reading } from '../../packages/reading';

/** One argument of a call that registers middleware. */
export interface Given extends Registered {
  index: number;
  values: Value[];
  /** It stands where a path or a prefix may. */
  mayBePath: boolean;
  /** What was read of each value that comes from a package. */
  readings: Map<Exported, Reading<Style>>;
}

export function givenMiddleware({ registrations }: Wiring): Given[] {
  const known = new Map<Exported, Reading<Style>>();
  const read = (value: Exported): [Exported, Reading<Style>] => [
    value,
    remember(known, value, () => middlewareStyle(value)),
  ];
  return registrations
    .filter(({ call }) => !isVague(call.site))
    .flatMap(({ call, host, form }) =>
      call.argsFrom(0).map((cell, index, cells) => {
        const values = flatValues(cell);
        const mayBePath = cell === call.rest || (index === 0 && cells.length > 1);
        const readings = new Map(values.filter((value) => value instanceof Exported).map(read));
        return { call, host, form, index, values, mayBePath, readings };
      }),
    );
}
