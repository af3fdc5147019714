import fc from 'fast-check';
import { Body, CacheStore } from 'localpop/core';
import { expect, test } from 'vitest';

const BUDGET = 1500;
const OVERHEAD = 256;
const KEYS = ['a', 'b', 'c'];
const HEADERS = [
  [],
  [['x', '']],
  [['x', '1']],
  [
    ['x', '1'],
    ['y', '1'],
  ],
  [['y', '2']],
];

const target = fc.record({ key: fc.constantFrom(...KEYS), headers: fc.constantFrom(...HEADERS) });
const options = fc.record({
  maxAge: fc.constantFrom(0, 10, 50),
  staleWhileRevalidate: fc.constantFrom(0, 30),
  vary: fc.subarray(['x', 'y']),
  surrogateKeys: fc.subarray(['p', 'q']),
});
const write = { options, size: fc.constantFrom(0, 10, 400, 2000), open: fc.boolean() };
const pick = fc.nat(20);
const step = (name, fields, weight = 1) => ({
  weight,
  arbitrary: fc.record({ name: fc.constant(name), ...fields }),
});
const steps = fc.array(
  fc.oneof(
    step('begin', { target }, 6),
    step('lookup', { target }, 2),
    step('insert', { target, ...write }),
    step('fill', { pick, ...write }, 3),
    step('update', { pick, options }, 2),
    step('cancel', { pick }),
    step('stream', { pick, action: fc.constantFrom('write', 'end', 'fail') }, 2),
    step('purge', { key: fc.constantFrom('p', 'q'), soft: fc.boolean() }),
    step('purgeAll', {}),
    step('tick', { ms: fc.constantFrom(1, 10, 35) }, 2),
  ),
  { minLength: 20, maxLength: 80 },
);

const headerValue = (headers, name) => headers.find((field) => field[0] === name)?.[1];
const agree = (vary, a, b) => vary.every((name) => headerValue(a, name) === headerValue(b, name));

/** Knows each write from its own records alone. It does not predict eviction, only what may never be served. */
class Model {
  now = 0;
  records = new Map();
  waiting = [];
  leaders = [];
  open = [];

  constructor(space, seen) {
    this.space = space;
    this.seen = seen;
    this.store = new CacheStore({ clock: { now: () => this.now }, maxBytes: BUDGET });
  }

  address({ key, headers }) {
    return { space: this.space, key, headers };
  }

  /** The record's index travels as user metadata, so that whatever is served can be traced to its write. */
  record(address, options, content) {
    const id = this.records.size;
    this.records.set(id, {
      ...options,
      address,
      content,
      at: this.now,
      purged: false,
      softPurgedAt: undefined,
    });
    return { ...options, userMetadata: Uint8Array.of(id) };
  }

  content({ size, open }) {
    const content = { body: new Body(), size, failed: false };
    content.body.write(new Uint8Array(size));
    if (open) this.open.push(content);
    else content.body.end();
    return content;
  }

  checkServed(address, { entry, state }) {
    const record = this.records.get(entry.userMetadata[0]);
    const age = this.now - record.at;
    const freshUntil = Math.min(record.maxAge, record.softPurgedAt ?? Infinity);
    const staleFrom = this.space === 'http' ? freshUntil : record.maxAge;
    expect(record.address.key).toBe(address.key);
    expect(agree(record.vary, record.address.headers, address.headers), 'the right variant').toBe(true);
    expect(record.purged || record.content.failed, 'purged or broken').toBe(false);
    expect(age, 'not expired').toBeLessThan(staleFrom + record.staleWhileRevalidate);
    expect(state).toBe(age < freshUntil ? 'fresh' : 'stale-while-revalidate');
    expect(entry.body).toBe(record.content.body);
    this.seen[state === 'fresh' ? 'served' : 'stale']++;
  }

  takeLeader(pick, wanted = () => true) {
    const leader = this.leaders.filter(wanted)[pick % this.leaders.filter(wanted).length];
    this.leaders = this.leaders.filter((other) => other !== leader);
    return leader;
  }

  begin({ target }) {
    this.waiting.push(this.store.begin(this.address(target)));
  }

  lookup({ target }) {
    const found = this.store.lookup(this.address(target));
    if (found) this.checkServed(target, found);
  }

  insert({ target, options, ...rest }) {
    const content = this.content(rest);
    const before = this.store.count;
    this.store.insert(this.address(target), this.record(target, options, content), content.body);
    if (this.store.count < before) this.seen.evicted++;
    // What has just been written is there, unless it is dead or too large.
    if (options.maxAge > 0 && rest.size < BUDGET) {
      expect(this.store.lookup(this.address(target))?.entry.body).toBe(content.body);
    }
  }

  fill({ pick, options, ...rest }) {
    const leader = this.takeLeader(pick);
    if (!leader) return;
    const content = this.content(rest);
    leader.insert(this.record(leader.address, options, content), content.body);
    leader.close();
  }

  update({ pick, options }) {
    const leader = this.takeLeader(pick, ({ found }) => found);
    if (!leader) return;
    const old = this.records.get(leader.found.entry.userMetadata[0]);
    const written = this.record(leader.address, options, old.content);
    this.records.get(written.userMetadata[0]).purged = old.purged;
    if (leader.update(written).stored) this.seen.updated++;
    leader.close();
  }

  cancel({ pick }) {
    const all = [...this.leaders, ...this.waiting];
    const chosen = all[pick % all.length];
    this.leaders = this.leaders.filter((other) => other !== chosen);
    this.waiting = this.waiting.filter((other) => other !== chosen);
    chosen?.close();
  }

  stream({ pick, action }) {
    const content = this.open[pick % this.open.length];
    if (!content?.body.arriving) return;
    if (action === 'write') content.size += 300;
    content.failed = action === 'fail';
    content.body[action](action === 'fail' ? new Error('cut') : new Uint8Array(300));
  }

  purge({ key, soft }) {
    this.store.purgeSurrogateKey(key, soft);
    for (const record of this.records.values()) {
      if (!record.surrogateKeys.includes(key)) continue;
      if (soft) record.softPurgedAt ??= this.now - record.at;
      else record.purged = true;
    }
  }

  purgeAll() {
    this.store.purgeAll();
    for (const record of this.records.values()) record.purged = true;
  }

  tick({ ms }) {
    this.now += ms;
  }

  /** Runs after every step, so a transaction that has woken is judged at the moment it woke. */
  checkTransactions() {
    for (const transaction of this.waiting.filter(({ leader }) => !leader)) {
      expect(transaction.usable || transaction.mustWrite, 'an entry or the duty').toBe(true);
      if (transaction.ready) this.seen.waited++;
      if (transaction.usable) this.checkServed(transaction.address, transaction.found);
      if (transaction.mustWrite) this.leaders.push(transaction);
      else transaction.close();
    }
    this.waiting = this.waiting.filter(({ leader }) => leader);
    for (const { leader } of this.waiting) expect(this.leaders.includes(leader), 'a live leader').toBe(true);
    const led = this.leaders.map(({ address }) => JSON.stringify(address));
    expect(new Set(led).size, 'one leader for each key and variant').toBe(led.length);
  }

  checkBytes() {
    let bytes = 0;
    for (const entry of this.store.entries()) {
      const { content, surrogateKeys, address } = this.records.get(entry.userMetadata[0]);
      bytes += OVERHEAD + address.key.length + entry.variant.length + 1 + surrogateKeys.length + content.size;
    }
    expect(this.store.bytes).toBe(bytes);
    expect(bytes).toBeLessThanOrEqual(BUDGET);
  }

  async drain() {
    const wakes = this.waiting.map(({ ready }) => ready);
    while (this.leaders.length > 0) {
      this.takeLeader(0).close();
      this.checkTransactions();
    }
    await Promise.all(wakes);
    expect(this.waiting).toEqual([]);
    expect(this.store.duties.open).toBe(0);
    this.store.purgeAll();
    expect([this.store.bytes, this.store.count]).toEqual([0, 0]);
  }
}

test.each(['core', 'http'])('the %s space keeps its invariants under any interleaving', async (space) => {
  const seen = { served: 0, stale: 0, waited: 0, evicted: 0, updated: 0 };
  const property = fc.asyncProperty(steps, async (script) => {
    const model = new Model(space, seen);
    for (const command of script) {
      model[command.name](command);
      model.checkTransactions();
      model.checkBytes();
    }
    await model.drain();
  });
  await fc.assert(property, { seed: 7676, numRuns: 400 });
  // The scripts must have reached the states that matter.
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(10);
});
