/** Parsers for the values of flags. */
import { InvalidArgumentError } from 'commander';
import type { Address } from '../server/server.ts';

export function parseAddress(text: string): Address {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([^:]+)):(\d+)$/.exec(text) ?? [];
  if (!port || Number(port) > 65_535)
    throw new InvalidArgumentError('Write HOST:PORT, such as 127.0.0.1:7676.');
  return { host: bracketed ?? plain ?? '', port: Number(port) };
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a port alone, such as 9229: the debugger listens on loopback only.');
}

export function parseSeconds(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError('Give a number of seconds, such as 60.');
  return Number(text);
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number of 1 or more.');
  return Number(text);
}

export function parseSize(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/i.exec(text) ?? [];
  if (!amount)
    throw new InvalidArgumentError('Give bytes, or a size such as 64MB (KB, MB and GB are powers of 1024).');
  return Math.floor(Number(amount) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()));
}

export function parseHttpUrl(text: string): string {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new InvalidArgumentError(
      'Give a URL that starts with http:// or https://, such as http://127.0.0.1:3000.',
    );
  }
  return text;
}

function splitPair(text: string, form: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError(`Write ${form}.`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

export function collectVariable(text: string, before: Record<string, string> = {}): Record<string, string> {
  const [name, value] = splitPair(text, 'KEY=VALUE');
  return { ...before, [name]: value };
}

export function collectBackend(
  text: string,
  before: Record<string, { url: string }> = {},
): Record<string, { url: string }> {
  const [name, url] = splitPair(text, 'NAME=URL, such as origin=http://127.0.0.1:3000');
  return { ...before, [name]: { url: parseHttpUrl(url) } };
}
