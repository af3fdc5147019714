import fc from 'fast-check';
import { parseHttpDate } from 'localpop/core';
import { expect, test } from 'vitest';
import { anyCase, holds, junk, space } from './arbitraries.ts';

/** In the hundred years that two digits can name. */
const instant = fc.nat(Date.UTC(2070, 0) / 1000 - 1).map((seconds) => new Date(seconds * 1000));

function forms(date) {
  const [weekday, day, month, year, time] = date.toUTCString().split(/,? /);
  const longWeekday = date.toLocaleDateString('en', { weekday: 'long', timeZone: 'UTC' });
  return [
    date.toUTCString(),
    `${longWeekday}, ${day}-${month}-${year.slice(2)} ${time} GMT`,
    `${weekday} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`,
  ];
}

test('all three forms are read in any case and spacing', () => {
  holds(instant, fc.nat(2), space, fc.constantFrom(' ', '   '), fc.gen(), (date, form, margin, gap, pick) => {
    const text = pick(anyCase, forms(date)[form]).replaceAll(' ', gap);
    expect(parseHttpDate(margin + text + margin)).toBe(date.getTime());
  });
});

test('other ways to write a date are refused', () => {
  holds(instant, (date) => {
    const text = date.toUTCString();
    for (const other of [
      date.toISOString(),
      `${+date}`,
      `"${text}"`,
      `${text}, ${text}`,
      text.replace('GMT', 'PST'),
    ]) {
      expect(parseHttpDate(other)).toBeUndefined();
    }
  });
});

test.each([
  '30 Feb 2030 00:00:00',
  '00 Jan 2030 00:00:00',
  '01 Foo 2030 00:00:00',
  '01 Jan 2030 24:00:00',
  '01 Jan 2030 00:60:00',
])('%s does not exist', (text) => {
  expect(parseHttpDate(`Tue, ${text} GMT`)).toBeUndefined();
});

test('a damaged date gives an instant or nothing, never NaN', () => {
  holds(instant, fc.nat(29), fc.nat(3), junk, (date, at, length, text) => {
    const whole = date.toUTCString();
    expect(Number.isInteger(parseHttpDate(whole.slice(0, at) + text + whole.slice(at + length)) ?? 0)).toBe(
      true,
    );
  });
});
