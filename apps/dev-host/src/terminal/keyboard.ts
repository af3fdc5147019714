import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const CTRL_C: string = '\x03';
const CTRL_Z: string = '\x1a';
const ESCAPE: string = '\x1b';
const FOREGROUND_POLL_MS: number = 1000;

/** This process's group, and the group that has the terminal. */
function processGroups(): (string | undefined)[] {
  if (process.platform === 'linux') {
    const stat = readFileSync('/proc/self/stat', 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return [fields[2], fields[5]];
  }
  const columns = ['-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)];
  return execFileSync('ps', columns, { encoding: 'utf8' }).trim().split(/\s+/);
}

/** The system stops a background job that reads the terminal or sets its mode. */
function inForeground(): boolean {
  if (process.platform === 'win32') return true;
  try {
    const [own, foreground] = processGroups();
    return own === foreground;
  } catch {
    return false;
  }
}

let nextTry: NodeJS.Timeout | undefined;

function grab(): boolean {
  clearTimeout(nextTry);
  if (!inForeground()) {
    process.stdin.pause();
    // A shell sends no signal when it brings a running job to the foreground.
    nextTry = setTimeout(grab, FOREGROUND_POLL_MS).unref();
    return false;
  }
  // Off first, as the shell may have reset the mode while Node believes it is still raw.
  process.stdin.setRawMode(false).setRawMode(true).resume();
  return true;
}

function letGo(): void {
  if (process.stdin.isRaw) process.stdin.setRawMode(false);
  process.stdin.pause();
}

/** Raw mode turns off the terminal's own signals, which go to the whole job: a wrapping `npm run` too. */
function signalJob(signal: 'SIGINT' | 'SIGTSTP'): void {
  if (process.platform !== 'win32') {
    letGo();
    process.kill(0, signal);
  } else if (signal === 'SIGINT') process.emit(signal);
}

/** Reports each key that is pressed while this is the terminal's foreground job. Says whether it is that now. */
export function readKeys(onKey: (key: string) => void): boolean {
  if (!process.stdout.isTTY || !process.stdin.isTTY) return false;
  process.stdin.pause().setEncoding('utf8');
  process.stdin.on('data', (keys: string) => {
    if (keys.includes(CTRL_C)) signalJob('SIGINT');
    else if (keys.includes(CTRL_Z)) signalJob('SIGTSTP');
    // Pasted text and the sequences of arrow keys are not commands.
    else if (!keys.includes(ESCAPE) && new Set(keys.trim()).size === 1) for (const key of keys) onKey(key);
  });
  // The terminal has been closed.
  process.stdin.on('error', () => process.stdin.pause());
  process.on('SIGCONT', grab);
  process.on('exit', letGo);
  return grab();
}
