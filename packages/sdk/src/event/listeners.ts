import { isObject, requireArguments, toText } from '../idl.ts';
import { currentInstance, type Instance } from '../instance.ts';
import type { FetchEvent } from './fetch-event.ts';

export type FetchListener = ((event: FetchEvent) => unknown) | { handleEvent(event: FetchEvent): unknown };

function createListeners(): Set<FetchListener> {
  return new Set();
}

export function listenersOf(instance: Instance): Set<FetchListener> {
  return instance.slot(createListeners);
}

export function addEventListener(...args: [type: 'fetch', listener: FetchListener]): void {
  requireArguments('addEventListener', 2, args.length);
  if (toText(args[0]) === 'fetch' && isObject(args[1])) listenersOf(currentInstance()).add(args[1]);
}

export function removeEventListener(...args: [type: 'fetch', listener: FetchListener]): void {
  requireArguments('removeEventListener', 2, args.length);
  if (toText(args[0]) === 'fetch') listenersOf(currentInstance()).delete(args[1]);
}
