import { inspect } from 'node:util';
import type { LogLevel } from '@localpop/core';
import { currentInstance } from '../instance.ts';

export type AppConsole = Record<LogLevel, (...values: unknown[]) => void>;

function format(value: unknown): string {
  return typeof value === 'string'
    ? value
    : inspect(value, { depth: 4, breakLength: Number.POSITIVE_INFINITY });
}

function writer(level: LogLevel): (...values: unknown[]) => void {
  return (...values: unknown[]): void =>
    currentInstance().host.tell('log', level, values.map(format).join(' '));
}

const METHODS: AppConsole = {
  debug: writer('debug'),
  log: writer('log'),
  info: writer('info'),
  warn: writer('warn'),
  error: writer('error'),
};

/** Each instance has its own object, as apps wrap its methods. */
export function createConsole(): AppConsole {
  return { ...METHODS };
}
