import type { Recipe } from '../recipe';
import { dropIgnored, editUse, usesOf } from './each-call';
import { keepDots, noteBodies } from './parsing';
import { predates } from './predates';
import { swap } from './swap';
import { expectNoCallback } from './waiting';

export const recipe: Recipe = {
  apply(work) {
    const [isBefore2, isBefore3] = [predates(work, '2.0.0'), predates(work, '3.0.0')];
    for (const use of usesOf(work, ['json', 'form', 'text'])) {
      expectNoCallback(work, use);
      const mayBe = (type: string): boolean => use.member === type || use.member === '';
      const isPassedOn = use.member === '' && !use.script.callOf(use.node);
      if (isPassedOn && isBefore3) {
        const text = `co-body is passed on here, and its calls need other options. Import it where it is called, and upgrade again.`;
        work.refuse(text, use.script.spotOf(use.node));
      }
      editUse(work, use, ['request', 'options'], (options) => {
        dropIgnored(options, 'qs', 'returnRawBody');
        if (isBefore2 && mayBe('json')) options.set('strict', 'false');
        if (isBefore3 && mayBe('form')) keepDots(options);
      });
    }
    noteBodies(work);
    work.differs('co-body now unpacks a body that was sent with gzip or deflate.');
    if (isBefore3)
      work.differs('co-body now parses any application/…+json type, which it answered with 415.');
    if (isBefore2) work.differs("An empty JSON body now gives '', where it gave null or 400.");
    swap(work, 'co-body', '^6.2.0');
  },
};
