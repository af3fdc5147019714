import {
  DEFAULT_CPU_TIMEOUT,
  DEFAULT_REQUEST_TIMEOUT,
  DEFAULT_THREADS,
  ProjectError,
} from '@localpop/runtime';
import { Command, CommanderError, Option } from 'commander';
import { safeText } from '../terminal/text.ts';
import { check } from './check.ts';
import { serve } from './serve.ts';
import {
  collectBackend,
  collectVariable,
  parseAddress,
  parseCount,
  parseSeconds,
  parseSize,
} from './values.ts';

const BAD_PROJECT: number = 1;
const BAD_USAGE: number = 2;

function withProjectFlags(command: Command): Command {
  return command
    .argument('[entry]', "the app's main file; defaults to the one in the project's build command")
    .option('-C, --dir <DIR>', 'project folder; fastly.toml is optional', '.')
    .option(
      '--backend <NAME=URL>',
      'add or replace a backend; a host name as NAME catches dynamic backends',
      collectBackend,
    )
    .option('--env <NAME>', 'also read fastly.NAME.toml');
}

function withServerFlags(command: Command): Command {
  const address = new Option('--addr <HOST:PORT>', 'where to listen; port 0 picks a free one').argParser(
    parseAddress,
  );
  return command
    .addOption(address.default(parseAddress('127.0.0.1:7676'), '127.0.0.1:7676'))
    .option('--default-ttl <S>', 'TTL of a response with no freshness header', parseSeconds)
    .option('--cache-size <SIZE>', "the cache's budget (default: 256MB)", parseSize)
    .option('--quiet', 'print only errors')
    .option('--json', 'print one JSON event per line');
}

function buildProgram(): Command {
  const program = new Command('localpop').description('A Fastly POP on your own machine.').exitOverride();
  withServerFlags(withProjectFlags(program.command('serve').description('run a Compute app')))
    .option('--var <KEY=VALUE>', 'what env() returns', collectVariable)
    .addOption(
      new Option('--profile <NAME>', "follow Fastly's guides, or its SDK")
        .choices(['guide', 'platform'])
        .default('guide'),
    )
    .option('--no-cache', 'make every fetch a miss; callbacks still run')
    .option('--no-watch', 'do not reload when a file is saved')
    .option('--offline', 'refuse backends that are not on loopback')
    .option('--strict', 'turn portability notes into errors')
    .option('--threads <N>', 'most threads for an app that can block', parseCount, DEFAULT_THREADS)
    .option(
      '--cpu-timeout <S>',
      'end code that runs this long without a break; 0 for never',
      parseSeconds,
      DEFAULT_CPU_TIMEOUT,
    )
    .option(
      '--request-timeout <S>',
      'end an instance that lives this long; 0 for never',
      parseSeconds,
      DEFAULT_REQUEST_TIMEOUT,
    )
    .action(serve);
  withProjectFlags(program.command('check').description('report what will not port, without serving'))
    .option('--json', 'print the findings as JSON')
    .action(check);
  return program;
}

export async function main(argv: string[]): Promise<void> {
  try {
    await buildProgram().parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : BAD_USAGE);
    if (!(error instanceof ProjectError)) throw error;
    process.stderr.write(`error: ${safeText(error.message)}\n`, () => process.exit(BAD_PROJECT));
  }
}
